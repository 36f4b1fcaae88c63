// The scatter and the parallel coordinates. Each is a canvas of all designs, one of the chosen, and an SVG above.

const [GREY, BLUE, ORANGE] = ["#d2d2d2", "#0072b2", "#d55e00"];
const MARKS_PER_FRAME = { scatter: 5000, parallel: 250 };
const CLICK_PIXELS = 4;
const AXIS_PIXELS = 72;

// Maps a column onto the pixels from `start` to `end`.
function axisOf(column, [start, end], alsoCovers = []) {
  const [least, most] = extentOf([...column.extent, ...alsoCovers]);
  const margin = 0.04 * most - 0.04 * least || Math.abs(most) / 10 || 1;
  const [low, high] = [least - margin, most + margin];
  const place = (value) => start + ((Math.min(high, Math.max(low, value)) - low) / (high - low)) * (end - start);
  const valueAt = (pixel) => low + ((pixel - start) / (end - start)) * (high - low);
  const rough = (high - low) / Math.max(2, Math.abs(end - start) / 75);
  const round = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((it) => it >= rough * 0.7);
  const step = column.words.length ? Math.ceil(column.words.length / 12) : Math.max(round, column.values.every(Number.isInteger) ? 1 : 0);
  const digits = Math.min(15, 1 + Math.max(0, Math.ceil(Math.log10(Math.max(-low, high) / step))));
  const multiples = Array.from({ length: 14 }, (_, at) => Number(((Math.ceil(low / step) + at) * step).toPrecision(15)));
  const ticks = multiples.filter((value) => value <= high).map((value) => [place(value), spell(column, value, digits).slice(0, 12)]);
  return {
    column, place, ticks,
    pixels: Float32Array.from(column.values, place),
    limit: (from, to) => state.limits.set(column, [valueAt(from), valueAt(to)].sort((a, b) => a - b)),
    limited: () => (state.limits.get(column) ?? [low, high]).map(place).sort((a, b) => a - b),
  };
}

class Plot {
  // `layOut` draws the axes, and gives what differs between the plots.
  constructor(id, layOut) {
    Object.assign(this, { id, layOut, box: byId(id), frames: new Map() });
    [this.back, this.front, this.svg] = this.box.children;
    listeners.chosen.push(() => this.drawChosen());
    listeners.picked.push(() => this.drawMarks());
    this.listen();
    new ResizeObserver(() => this.draw()).observe(this.box);
  }

  draw() {
    const size = [this.box.clientWidth, this.box.clientHeight];
    for (const canvas of [this.back, this.front]) [canvas.width, canvas.height] = size.map((it) => it * devicePixelRatio);
    this.svg.replaceChildren();
    this.view = this.layOut(this.svg, size);
    this.marks = element(this.svg, "g", { fill: "none" });
    this.paint(this.back, allRows, GREY, 1);
    this.drawChosen();
  }

  drawChosen() {
    if (!this.view) return;
    this.paint(this.front, state.chosen, BLUE, this.view.opacity(state.chosen.length));
    this.drawMarks();
  }

  drawMarks() {
    if (!this.view) return;
    this.marks.replaceChildren();
    for (const [[left, right], [top, bottom]] of this.view.brushes()) {
      const place = { x: left, y: top, width: right - left, height: bottom - top };
      element(this.marks, "rect", { ...place, class: "brush", fill: BLUE, "fill-opacity": 0.1, stroke: BLUE });
    }
    element(this.marks, "path", { d: this.view.outline(state.picked), stroke: ORANGE, "stroke-width": 2.5 });
  }

  // Every frame gets an even sample, so that a drag stays smooth however many designs there are.
  paint(canvas, rows, colour, opacity) {
    const [pen, frames] = [canvas.getContext("2d"), Math.ceil(rows.length / MARKS_PER_FRAME[this.id])];
    cancelAnimationFrame(this.frames.get(canvas));
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, canvas.width, canvas.height);
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, globalAlpha: opacity });
    const frame = (first) => {
      for (let at = first; at < rows.length; at += frames) this.view.trace(pen, rows[at]);
      if (first + 1 < frames) this.frames.set(canvas, requestAnimationFrame(() => frame(first + 1)));
    };
    frame(0);
  }

  listen() {
    const at = (event) => {
      const { left, top } = this.box.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    let [start, isDrag] = [null, false];
    this.box.onpointerdown = (event) => {
      [start, isDrag] = [at(event), false];
      this.box.setPointerCapture(event.pointerId);
    };
    this.box.onpointermove = (event) => {
      const now = at(event);
      isDrag ||= start !== null && Math.hypot(now[0] - start[0], now[1] - start[1]) > CLICK_PIXELS;
      if (!start || !isDrag) return;
      this.view.brush(start, now);
      choose();
    };
    this.box.onpointerup = () => {
      const distance = (row) => this.view.distance(row, start);
      if (start && !isDrag && state.chosen.length) pick(state.chosen.reduce((a, b) => (distance(b) < distance(a) ? b : a)));
      start = null;
    };
    this.box.onpointercancel = () => (start = null);
  }
}

const label = (column, pixels) => (column.label.length * 6 > pixels ? column.label.slice(0, pixels / 6 - 1) + "…" : column.label);

function layOutScatter(svg, [width, height]) {
  const [across, up] = ["across", "up"].map((id) => columns[byId(id).value]);
  const hasReference = across.reference.length > 0 && up.reference.length > 0;
  const [left, right, top, bottom] = [72, width - 16, 6, height - 42];
  const x = axisOf(across, [left, right], hasReference ? across.reference : []);
  const y = axisOf(up, [bottom, top], hasReference ? up.reference : []);
  const grid = [...x.ticks.map(([at]) => `M${at} ${top}V${bottom}`), ...y.ticks.map(([at]) => `M${left} ${at}H${right}`)];
  element(svg, "path", { d: grid.join(""), stroke: "#0000000f" });
  element(svg, "path", { d: `M${left} ${top}V${bottom}H${right}V${top}z`, stroke: "#222", fill: "none" });
  x.ticks.forEach(([at, text]) => element(svg, "text", { x: at, y: bottom + 15, "text-anchor": "middle" }, text));
  y.ticks.forEach(([at, text]) => element(svg, "text", { x: left - 5, y: at + 4, "text-anchor": "end" }, text));
  element(svg, "text", { x: (left + right) / 2, y: height - 6, "text-anchor": "middle" }, label(across, right - left));
  element(svg, "text", { transform: `translate(11 ${bottom / 2}) rotate(-90)`, "text-anchor": "middle" }, label(up, bottom));
  if (hasReference) {
    const dots = Array.from(across.reference, (value, at) => `M${x.place(value)} ${y.place(up.reference[at])}h1`);
    element(svg, "path", { d: dots.join(""), stroke: "#777" });
    element(svg, "text", { x: right - 6, y: top + 14, "text-anchor": "end" }, "··· reference front");
  }
  const side = allRows.length > 1000 ? 2.5 : 5;
  return {
    opacity: () => 0.9,
    trace: (pen, row) => pen.fillRect(x.pixels[row] - side / 2, y.pixels[row] - side / 2, side, side),
    outline: (row) => `M${x.pixels[row] - 6 || 0} ${y.pixels[row] || 0}a6 6 0 1 0 12 0a6 6 0 1 0-12 0`,
    distance: (row, at) => Math.hypot(x.pixels[row] - at[0], y.pixels[row] - at[1]),
    brush: (from, to) => [x, y].forEach((axis, at) => axis.limit(from[at], to[at])),
    brushes: () => (state.limits.has(across) || state.limits.has(up) ? [[x.limited(), y.limited()]] : []),
  };
}

function layOutParallel(svg, [width, height]) {
  const wanted = columns.filter((column) => column.role !== "other");
  const shown = wanted.slice(0, Math.max(2, Math.floor(width / AXIS_PIXELS)));
  const [top, bottom, left] = [22, height - 20, 58];
  const pitch = (width - left - AXIS_PIXELS / 2) / Math.max(1, shown.length - 1);
  const axes = shown.map((column, at) => ({ ...axisOf(column, [bottom, top]), x: left + at * pitch }));
  for (const { column, ticks, x } of axes) {
    element(svg, "path", { d: `M${x} ${top}V${bottom}` + ticks.map(([y]) => `M${x - 3} ${y}h3`).join(""), stroke: "#222" });
    ticks.forEach(([y, text]) => element(svg, "text", { x: x - 5, y: y + 4, "text-anchor": "end" }, text));
    const weight = column.role === "objective" ? 700 : 400;
    const room = Math.min(pitch, 2 * x, 2 * (width - x));
    element(svg, "text", { x, y: 12, "text-anchor": "middle", "font-weight": weight }, label(column, room));
  }
  if (shown.length < wanted.length) {
    element(svg, "text", { x: width - 2, y: height - 4, "text-anchor": "end" }, `the first ${shown.length} of ${wanted.length} axes`);
  }
  const between = (pixel) => Math.min(axes.length - 1, Math.max(0, (pixel - left) / pitch));
  return {
    opacity: (count) => Math.min(0.8, Math.max(0.04, 4 / Math.sqrt(count))),
    trace(pen, row) {
      pen.beginPath();
      axes.forEach((axis) => pen.lineTo(axis.x, axis.pixels[row]));
      pen.stroke();
    },
    outline: (row) => "M" + axes.map((axis) => `${axis.x} ${axis.pixels[row] || 0}`).join("L"),
    distance(row, [x, y]) {
      const [before, after] = [Math.floor, Math.ceil].map((round) => axes[round(between(x))].pixels[row]);
      return Math.abs(before + (between(x) % 1) * (after - before) - y);
    },
    brush: (from, to) => axes[Math.round(between(from[0]))].limit(from[1], to[1]),
    brushes: () => axes.filter((axis) => state.limits.has(axis.column)).map((axis) => [[axis.x - 7, axis.x + 7], axis.limited()]),
  };
}

function startPlots() {
  const scatter = new Plot("scatter", layOutScatter);
  new Plot("parallel", layOutParallel);
  ["across", "up"].forEach((id, at) => {
    columns.slice(0, 500).forEach((column, place) => element(byId(id), "option", { value: place }, column.name));
    byId(id).value = Math.min(at, columns.length - 1);
    byId(id).onchange = () => scatter.draw();
  });
}

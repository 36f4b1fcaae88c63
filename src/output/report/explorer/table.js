// The sortable table, the picked design and the download.

const PAGE_ROWS = 10;
const TABLE_COLUMNS = 40;
const DESIGN_COLUMNS = 1000;

function sorted(rows, { column, sign }) {
  const key = column.words.length ? (row) => column.words[column.values[row]] : (row) => column.values[row];
  return rows.toSorted((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b))));
}

// A column's least and most, as two fields that follow the brushes.
function limitFields(cell, column) {
  const field = (end) => element(cell, "input", { placeholder: end, "aria-label": `${column.name}, at ${end}` });
  const fields = ["least", "most"].map(field);
  const read = ({ value }, end) => (value.trim() && !Number.isNaN(Number(value)) ? Number(value) : end ? Infinity : -Infinity);
  cell.oninput = () => {
    const limits = fields.map(read);
    limits.some(Number.isFinite) ? state.limits.set(column, limits) : state.limits.delete(column);
    choose();
  };
  listeners.chosen.push(() => {
    const limits = state.limits.get(column) ?? [];
    fields.forEach((it, end) => {
      if (read(it, end) !== limits[end] && (it !== document.activeElement || end in limits)) {
        it.value = Number.isFinite(limits[end]) ? spell(column, limits[end], 6) : "";
      }
    });
  });
}

function download(rows) {
  const inOrder = columns.toSorted((a, b) => a.place - b.place);
  const cell = (column, row) => (column.words.length ? column.cells[column.values[row]] : column.values[row]);
  const lines = [inOrder.map((column) => column.header), ...rows.map((row) => inOrder.map((column) => cell(column, row)))];
  const link = element(document.body, "a", { download: "chosen.csv" });
  link.href = URL.createObjectURL(new Blob(lines.map((line) => line.join(",") + "\n"), { type: "text/csv" }));
  link.click();
  link.remove();
}

function startTable() {
  const [shown, { tHead, tBodies: [body] }] = [columns.slice(0, TABLE_COLUMNS), byId("rows")];
  let [order, first] = [{ column: columns[0], sign: 1 }, 0];
  let [allInOrder, rows] = [sorted(allRows, order), []];

  function drawPage() {
    body.replaceChildren();
    for (const row of rows.slice(first, first + PAGE_ROWS)) {
      const line = element(body, "tr", row === state.picked ? { tabindex: 0, "aria-current": true } : { tabindex: 0 });
      shown.forEach((column) => element(line, "td", {}, spell(column, column.values[row])));
      line.onclick = () => pick(row);
      line.onkeydown = (event) => event.key === "Enter" && pick(row);
    }
    const last = Math.min(rows.length, first + PAGE_ROWS);
    byId("page").textContent = rows.length ? `${first + 1} to ${last} of ${rows.length}` : "none";
    [byId("earlier").disabled, byId("later").disabled] = [first === 0, last === rows.length];
  }

  function drawRows() {
    const chosen = new Set(state.chosen);
    [rows, first] = [allInOrder.filter((row) => chosen.has(row)), 0];
    byId("count").textContent = `${rows.length} of ${allRows.length} designs chosen`;
    [byId("clear").disabled, byId("download").disabled] = [state.limits.size === 0, rows.length === 0];
    drawPage();
  }

  const [names, limits] = [element(tHead, "tr"), element(tHead, "tr")];
  for (const column of shown) {
    const name = element(names, "th", column === order.column ? { scope: "col", "aria-sort": "ascending" } : { scope: "col" });
    element(name, "button", { type: "button" }, column.name).onclick = () => {
      order = { column, sign: order.column === column ? -order.sign : 1 };
      [...names.children].forEach((other) => other.removeAttribute("aria-sort"));
      name.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
      allInOrder = sorted(allRows, order);
      drawRows();
    };
    const cell = element(limits, "td");
    if (!column.words.length) limitFields(cell, column);
  }
  const turn = (to) => {
    first = to;
    drawPage();
  };
  byId("earlier").onclick = () => turn(first - PAGE_ROWS);
  byId("later").onclick = () => turn(first + PAGE_ROWS);
  byId("download").onclick = () => download(rows);
  byId("clear").onclick = () => {
    state.limits.clear();
    choose();
  };
  listeners.chosen.push(drawRows);
  listeners.picked.push(() => turn(Math.floor(Math.max(0, rows.indexOf(state.picked)) / PAGE_ROWS) * PAGE_ROWS));
}

function drawDesign() {
  const [title, { tBodies: [body] }] = byId("design").children;
  title.textContent = `Design ${given.numbers[state.picked]}` + (state.picked === given.knee ? ", the knee" : "");
  body.replaceChildren();
  for (const column of columns.slice(0, DESIGN_COLUMNS)) {
    const [line, value] = [element(body, "tr"), column.values[state.picked]];
    element(line, "th", { scope: "row" }, column.label);
    element(line, "td", { class: "number" }, spell(column, value, 7));
    element(line, "td", { class: "remark" }, given.remarks[column.remarks[state.picked]] ?? "");
  }
}

byId("explorer").hidden = false;
byId("left-out").textContent = [...given.outliers, given.left_out].join(" ");
addEventListener("DOMContentLoaded", () => (document.querySelector("details.plain").open = false));
listeners.picked.push(drawDesign);
startPlots();
startTable();
choose();
drawDesign();

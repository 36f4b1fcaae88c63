// The designs, and what the reader has chosen of them. Users' text is only ever set as `textContent`.

const byId = (id) => document.getElementById(id);
const given = JSON.parse(byId("designs").textContent);

function decode(base64) {
  const bytes = new DataView(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
  return Float64Array.from({ length: bytes.byteLength / 8 }, (_, at) => bytes.getFloat64(8 * at, true));
}

function extentOf(values) {
  const finite = values.filter(Number.isFinite);
  return finite.length ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 0];
}

const columns = given.columns.map((column) => {
  const values = decode(column.values);
  return { ...column, values, reference: decode(column.reference), extent: column.extent ?? extentOf(values) };
});
const allRows = Array.from(columns[0].values.keys());

const state = {
  // For a column, the least and the most that a chosen design may have.
  limits: new Map(),
  chosen: allRows,
  picked: given.knee ?? 0,
};
const listeners = { chosen: [], picked: [] };

function choose() {
  const limits = [...state.limits];
  state.chosen = allRows.filter((row) => limits.every(([it, [low, high]]) => it.values[row] >= low && it.values[row] <= high));
  listeners.chosen.forEach((listener) => listener());
}

function pick(row) {
  state.picked = row;
  listeners.picked.forEach((listener) => listener());
}

function spell(column, value, digits = 4) {
  if (column.words.length) return column.words[value] ?? "";
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e6) return String(value);
  return size < 1e-3 || size >= 1e6 ? value.toExponential(digits - 1) : String(Number(value.toPrecision(digits)));
}

function element(parent, tag, attributes = {}, text = "") {
  const child = document.createElementNS(parent.namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => child.setAttribute(name, value));
  child.textContent = text;
  return parent.appendChild(child);
}

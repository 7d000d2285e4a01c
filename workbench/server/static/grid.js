// The grid of cells: moving about, selecting and editing, as in a spreadsheet.

import { byId } from "./server.js";
import { change } from "./work.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

let anchor = null; // the cell at which the selection began
let isDragging = false;

const cellOf = (event) => event.target.closest?.("#grid td");
const placeOf = (cell) => [Number(cell.dataset.line), Number(cell.dataset.column)];
const selected = () => [...document.querySelectorAll("#grid td.selected")];
const canEdit = () => "canEdit" in byId("grid").dataset;

// The table and sheet in the grid, as a change names them.
export function tableInGrid() {
  const { table = "", sheet = "" } = byId("grid")?.dataset ?? {};
  return { table, sheet };
}

function neighbour(cell, [down, across]) {
  const [line, column] = placeOf(cell);
  const cells = byId(`line-${line + down}`)?.querySelectorAll("td") ?? [];
  return cells[Math.min(Math.max(column + across, 0), cells.length - 1)] ?? cell;
}

// ---- Selecting

function selectTo(corner) {
  const [one, other] = [placeOf(anchor), placeOf(corner)];
  const isBetween = (value, i) => Math.min(one[i], other[i]) <= value && value <= Math.max(one[i], other[i]);
  for (const cell of byId("grid").querySelectorAll("td")) {
    cell.classList.toggle("selected", placeOf(cell).every(isBetween));
  }
  if (byId("crop")) byId("crop").disabled = selected().length < 2;
}

function goTo(cell) {
  anchor = cell;
  selectTo(cell);
  cell.focus();
}

export function crop() {
  const places = selected().map(placeOf);
  const span = (i) => [Math.min(...places.map((place) => place[i])), Math.max(...places.map((place) => place[i]))];
  change("crop", { ...tableInGrid(), lines: span(0), across: span(1) });
}

// ---- Editing

// Each cell is its line, its column and its new text.
function send(cells) {
  change("edit_cells", { ...tableInGrid(), cells });
}

function beginEditing(cell, text) {
  if (!canEdit() || cell.classList.contains("editing")) return;
  const before = cell.textContent;
  const input = Object.assign(document.createElement("input"), { value: text, size: 1, ariaLabel: "This cell" });
  cell.classList.add("editing");
  cell.replaceChildren(input);
  input.focus();

  input.addEventListener("blur", () => {
    const after = input.value;
    cell.classList.remove("editing");
    queueMicrotask(() => (cell.textContent = after));
    if (after !== before) send([[...placeOf(cell), after]]);
  });
  input.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Escape") input.value = before;
    const move = { Enter: [1, 0], Tab: [0, event.shiftKey ? -1 : 1], Escape: [0, 0] }[event.key];
    if (!move) return;
    event.preventDefault();
    goTo(neighbour(cell, move));
  });
}

function pasteAt(cell, text) {
  const [line, column] = placeOf(cell);
  const rows = text.replace(/\r?\n$/, "").split(/\r?\n/);
  send(rows.flatMap((row, i) => row.split("\t").map((value, j) => [line + i, column + j, value])));
}

// ---- Events

document.addEventListener("pointerdown", (event) => {
  const cell = cellOf(event);
  if (!cell || cell.classList.contains("editing")) return;
  isDragging = event.pointerType === "mouse";
  if (!(event.shiftKey && anchor?.isConnected)) anchor = cell;
  selectTo(cell);
});
document.addEventListener("pointerover", (event) => isDragging && cellOf(event) && selectTo(cellOf(event)));
document.addEventListener("pointerup", () => (isDragging = false));
document.addEventListener(
  "dblclick",
  (event) => cellOf(event) && beginEditing(cellOf(event), cellOf(event).textContent),
);

document.addEventListener("keydown", (event) => {
  const cell = cellOf(event);
  const isShortcut = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (!cell || isShortcut) return;
  if (event.key in MOVES && event.shiftKey && anchor?.isConnected) {
    const corner = neighbour(cell, MOVES[event.key]);
    selectTo(corner);
    corner.focus();
  } else if (event.key in MOVES) {
    goTo(neighbour(cell, MOVES[event.key]));
  } else if (["Enter", "F2"].includes(event.key)) {
    beginEditing(cell, cell.textContent);
  } else if (["Delete", "Backspace"].includes(event.key) && canEdit()) {
    const filled = [...new Set([cell, ...selected()])].filter((one) => one.textContent);
    send(filled.map((one) => [...placeOf(one), ""]));
  } else if (event.key.length === 1) {
    beginEditing(cell, event.key);
  } else {
    return;
  }
  event.preventDefault();
});

document.addEventListener("paste", (event) => {
  const cell = document.activeElement;
  if (!cell.matches("#grid td") || !canEdit()) return;
  event.preventDefault();
  pasteAt(cell, event.clipboardData.getData("text/plain"));
});

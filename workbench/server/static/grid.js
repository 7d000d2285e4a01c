// The grid of cells: moving about, selecting and editing, as in a spreadsheet.

import { byId } from "./server.js";
import { change, showLine } from "./work.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

let anchor = null; // the cell at which the selection began
let isDragging = false;
let isAtWork = false; // in the grid. If not, Tab only passes through it
let firstColumn = null; // of a row that is being typed with Tab, to which Enter returns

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
  [anchor, firstColumn] = [cell, null];
  selectTo(cell);
  cell.focus();
}

// Tab goes on to the next cell, and from the last one to the next line.
function goAcross(cell, isBackwards) {
  const from = firstColumn ?? placeOf(cell)[1];
  const next = neighbour(cell, [0, isBackwards ? -1 : 1]);
  if (next === cell && !isBackwards) return goDown(cell);
  goTo(next);
  firstColumn = from;
}

function goDown(cell) {
  const [line, column] = placeOf(cell);
  const across = (firstColumn ?? column) - column;
  if (!byId(`line-${line + 1}`) && line < Number(byId("grid").dataset.lastLine)) {
    document.activeElement.blur();
    showLine(Number(byId("grid").dataset.tab), line + 1);
    return;
  }
  if (!byId(`line-${line + 1}`) && canEdit()) addLineBelow(cell.parentElement, line + 1);
  goTo(neighbour(cell, [1, across]));
}

// Typing may be ahead of the server, which adds an empty line too.
function addLineBelow(row, line) {
  const empty = Object.assign(row.cloneNode(true), { id: `line-${line}`, className: "" });
  for (const cell of empty.querySelectorAll("td")) {
    Object.assign(cell, { textContent: "", className: "" }).dataset.line = line;
  }
  empty.querySelector("th").textContent = line;
  row.after(empty);
}

function selectedSpan(i) {
  const numbers = selected().map((cell) => placeOf(cell)[i]);
  return [Math.min(...numbers), Math.max(...numbers)];
}

export function crop() {
  change("crop", { ...tableInGrid(), lines: selectedSpan(0), across: selectedSpan(1) });
}

// ---- Editing

// Each cell is its line, its column and its new text.
function send(cells) {
  change("edit_cells", { ...tableInGrid(), cells });
}

// If the text is typed over the cell's, the arrow keys go to other cells. Else they move the cursor.
function beginEditing(cell, text, isTypedOver = false) {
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
    if (event.key === "Escape") goTo(cell);
    else if (event.key === "Tab") goAcross(cell, event.shiftKey);
    else if (event.key === "Enter" || (event.key === "ArrowDown" && isTypedOver)) goDown(cell);
    else if (event.key in MOVES && isTypedOver) goTo(neighbour(cell, MOVES[event.key]));
    else return;
    event.preventDefault();
  });
}

function pasteAt(cell, text) {
  const [line, column] = cell.matches(".selected") ? [selectedSpan(0)[0], selectedSpan(1)[0]] : placeOf(cell);
  const rows = text.replace(/\r?\n$/, "").split(/\r?\n/);
  send(rows.flatMap((row, i) => row.split("\t").map((value, j) => [line + i, column + j, value])));
}

// ---- Events

document.addEventListener("pointerdown", (event) => {
  const cell = cellOf(event);
  isAtWork = Boolean(cell);
  if (!cell || cell.classList.contains("editing")) return;
  firstColumn = null;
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
  if (event.key === "Escape") isAtWork = false;
  if (event.key === "Tab" && isAtWork) {
    goAcross(cell, event.shiftKey);
  } else if (event.key === "Enter" && firstColumn !== null) {
    goDown(cell);
  } else if (event.key in MOVES && event.shiftKey && anchor?.isConnected) {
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
    beginEditing(cell, event.key, true);
  } else {
    return;
  }
  isAtWork = true;
  event.preventDefault();
});

document.addEventListener("copy", (event) => {
  const cell = document.activeElement;
  if (!cell.matches("#grid td")) return;
  const rows = Map.groupBy(cell.matches(".selected") ? selected() : [cell], (one) => one.parentElement);
  const lines = [...rows.values()].map((row) => row.map((one) => one.textContent).join("\t"));
  event.clipboardData.setData("text/plain", lines.join("\n"));
  event.preventDefault();
});

document.addEventListener("paste", (event) => {
  const cell = document.activeElement;
  if (!cell.matches("#grid td") || !canEdit()) return;
  event.preventDefault();
  pasteAt(cell, event.clipboardData.getData("text/plain"));
});

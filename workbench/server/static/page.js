// What each click, key and field does. The server draws every part of the page, and escapes all text.

import { nearestMarker } from "./figures.js";
import { crop, tableInGrid } from "./grid.js";
import { copyCommand, download, save } from "./keeping.js";
import { byId, cancel } from "./server.js";
import { andShow, applyChange, at, change, forgetTheView, open, redo, run, showLine, takeStep, undo } from "./work.js";

// ---- Adding data

function addFiles(files) {
  andShow("Reading", async () => {
    const limit = Number(document.body.dataset.mostBytes);
    for (const file of files) {
      if (file.size > limit) throw new Error(`${file.name} is past the limit of ${limit / 1e6} MB. Split or thin it.`);
      const upload = (where) => takeStep(`/upload?${new URLSearchParams({ name: file.name, at: at(), where })}`, file);
      const { question } = await upload("");
      if (question) await upload(confirm(question) ? "instead" : "beside");
    }
  });
}

function readCells() {
  const text = byId("cells").value;
  const where = tableInGrid();
  if (!text.trim()) return;
  andShow("Reading", async () => {
    await applyChange("paste", { text, ...where });
    byId("cells").value = ""; // only now that they are kept
  });
}

// ---- Buttons, by their attribute data-do. Each gets the button's data attributes.

const ACTIONS = {
  start: () => open(""),
  goOn: ({ name }) => open(name),
  example: ({ name }) => run(() => applyChange("open_example", { name })),
  reopen: ({ name }) => andShow("Opening", () => takeStep("/reopen", { name })),
  discard: ({ name }) =>
    confirm("Discard this work? What you saved of it stays.") &&
    andShow("Discarding", () => takeStep("/discard", { name })),
  showLine: ({ table, line }) => showLine(Number(table), Number(line)),
  skipFigures: () => byId("keep").focus(),
  run: () => run(),
  ...{ readCells, crop, undo, redo, save, download, copyCommand, cancel },
};

const toggleRow = (name) =>
  run(
    () => applyChange("toggle_row", { name }),
    () => {},
  );

document.addEventListener("click", (event) => {
  const button = event.target.closest("button, a");
  const isByPointer = event.detail > 0 && event.target.closest(".picture");
  const { row, do: action, change: name, ...values } = (isByPointer ? nearestMarker(event) : button)?.dataset ?? {};
  if (event.ctrlKey || event.metaKey || !(row || action || name)) return;
  event.preventDefault();
  if (row) toggleRow(row);
  else if (action) ACTIONS[action](values);
  else change(name, values);
});

// ---- Fields. data-change names the change, and the other data attributes are its arguments.

function changeField(field) {
  const { change: name, valueAs = "value", isTyped, ...values } = field.dataset;
  let value = field.type === "checkbox" ? field.checked : field.value;
  if (name === "set_meaning" && value === "?") value = prompt('A header with its unit, such as "u(P) [kPa]" or "x3"');
  delete field.dataset.isTyped;
  if (value === null) open(at());
  else change(name, { ...values, [valueAs]: value });
}

document.addEventListener("input", ({ target }) => target.type === "text" && (target.dataset.isTyped = "yes"));
document.addEventListener("change", ({ target }) => {
  if (target.dataset.change) {
    changeField(target);
  } else if (target.id === "files") {
    addFiles([...target.files]);
    target.value = ""; // or choosing the same file again would be no change
  } else if (target.id === "go-to-line") {
    showLine(Number(target.dataset.table), Math.floor(Number(target.value)) || 1);
  }
});

// ---- Keys, pasting and dropping

document.addEventListener("keydown", (event) => {
  const isShortcut =
    (event.ctrlKey || event.metaKey) && !event.target.matches("input[type=text], input:not([type]), textarea");
  const key = event.key?.toLowerCase();
  if (key === "escape") cancel();
  if (!isShortcut || !at() || !["y", "z"].includes(key)) return;
  event.preventDefault(); // or the browser would also undo the last typing, in whichever field that was
  if (key === "y" || event.shiftKey) redo();
  else undo();
});

document.addEventListener("paste", ({ target }) => target.id === "cells" && setTimeout(readCells));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  addFiles([...event.dataTransfer.files]);
});

addEventListener("popstate", () => {
  forgetTheView();
  open(at());
});
open(at());

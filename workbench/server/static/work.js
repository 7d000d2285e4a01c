// The step of the work that this tab is at, which its address names; and showing the page at that step.

import { showFigures } from "./figures.js";
import { ask, byId, inTurn, token, watchForCancel } from "./server.js";

let latestChange = 0;
let pointerReleased = Promise.resolve();
let undone = []; // steps that Redo can return to
let looking = { table: 0, line: 1, fault: "" }; // what is in sight, which is no part of the work

export const at = () => new URL(location).searchParams.get("at") || "";

// Other work gets an entry of its own in the browser's history. A further step of the same work does not.
function moveTo(step) {
  const address = `/?token=${token()}${step ? `&at=${step}` : ""}`;
  const isSameWork = step.split("-")[0] === at().split("-")[0];
  if (step !== at()) looking.fault = "";
  if (isSameWork) {
    history.replaceState(null, "", address);
  } else {
    history.pushState(null, "", address);
    forgetTheView();
  }
}

export function forgetTheView() {
  undone = [];
  looking = { table: 0, line: 1, fault: "" };
}

// Asks the server for a new step, and moves to it.
export async function takeStep(address, body = {}) {
  const answer = await ask(address, body instanceof Blob ? body : { at: at(), ...body });
  if (answer.at !== at()) undone = [];
  moveTo(answer.at);
}

export const applyChange = (name, values) => takeStep("/change", { change: name, arguments: values });

// Does something, and then shows the page, also if that failed. Of many quick changes, only the last is shown.
export function andShow(doing, task, afterwards = () => {}) {
  const own = (latestChange += 1);
  return inTurn(doing, async () => {
    try {
      await task();
    } finally {
      if (own === latestChange) await show(own);
    }
    if (own === latestChange) afterwards();
  });
}

export const change = (name, values) => andShow("Reading", () => applyChange(name, values));

async function show(own) {
  const answer = await ask("/view", { at: at(), looking });
  await pointerReleased; // or a click that has begun would lose its button
  if (own !== latestChange) return; // it would take back what the user has chosen meanwhile
  Idiomorph.morph(byId("main"), answer.html, { morphStyle: "innerHTML", callbacks: WHAT_STAYS });
  document.title = answer.title ? `${answer.title} · Thermo Workbench` : "Thermo Workbench";
  if (byId("redo")) byId("redo").disabled = !undone.length;
  showFigures(answer.figures, at());
}

document.addEventListener("pointerdown", ({ target }) => {
  if (!target.closest("button, label, input, summary, #grid")) return;
  pointerReleased = new Promise((resolve) => {
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(resolve), { once: true });
  });
});

// What the user is in the middle of, and the figures, outlast a redrawing.
const WHAT_STAYS = {
  beforeNodeMorphed(old) {
    const isBeingTyped = old === document.activeElement && old.dataset?.isTyped;
    return !(isBeingTyped || ["figures", "cells", "export-T"].includes(old.id) || old.classList?.contains("editing"));
  },
  beforeAttributeUpdated: (name, element, action) => !(name === "open" && action === "remove"),
};

export function run(before = async () => {}, afterwards = showVerdict) {
  const doing = byId("task-compare")?.checked ? "Comparing" : "Fitting";
  const isCancelled = watchForCancel();
  const task = async () => {
    await before();
    await takeStep("/refresh");
    looking.fault = isCancelled() ? "The work was stopped before it began." : (await ask("/run", { at: at() })).fault;
  };
  andShow(doing, task, () => (byId("fault") ? byId("fault").scrollIntoView({ block: "center" }) : afterwards()));
}

function showVerdict() {
  byId("result-title").focus({ preventScroll: true });
  byId("result-title").scrollIntoView();
}

export function open(step) {
  andShow("Opening", async () => {
    moveTo(step);
    if (step) await takeStep("/refresh");
  });
}

export function undo() {
  andShow("Undoing", async () => {
    const { at: before } = await ask("/undo", { at: at() });
    if (before !== at()) undone.push(at());
    moveTo(before);
  });
}

export function redo() {
  andShow("Redoing", async () => undone.length && moveTo(undone.pop()));
}

// Brings a line of a table into the grid, and goes to its marked cell.
export function showLine(table, line) {
  const goThere = () => {
    const row = byId(`line-${line}`);
    (row?.querySelector(".marked") || row?.querySelector("td"))?.focus();
  };
  andShow("Reading", async () => Object.assign(looking, { table, line }), goThere);
}

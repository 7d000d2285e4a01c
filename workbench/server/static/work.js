// The step of the work that this tab is at, which its address names; and showing the page at that step.

import { showFigures } from "./figures.js";
import { NotReached, ask, byId, cancel, inTurn, token, watchForCancel } from "./server.js";

const LAST_TABLE = 1e6;
const unsent = [];
let latestChange = 0;
let isRunning = false;
let pointerReleased = Promise.resolve();
let undone = []; // steps that Redo can return to
let looking = { table: 0, line: 1, fault: "" }; // what is in sight, which is no part of the work

export const at = () => new URL(location).searchParams.get("at") || "";

// Other work gets an entry of its own in the browser's history. A further step of the same work does not.
function moveTo(target) {
  const address = `/?token=${token()}${target ? `&at=${target}` : ""}`;
  const isSameWork = target.split("-")[0] === at().split("-")[0];
  if (target !== at()) looking.fault = "";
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
async function step(address, body) {
  const answer = await ask(address, body instanceof Blob ? body : { at: at(), ...body });
  if (answer.at !== at()) undone = [];
  moveTo(answer.at);
  if (answer.has_new_table) Object.assign(looking, { table: LAST_TABLE, line: 1 });
  return answer;
}

// A change that does not reach the server waits here, and goes before whatever is asked next.
async function sendChanges() {
  while (unsent.length) {
    try {
      await step("/change", unsent[0]);
    } catch (error) {
      if (!(error instanceof NotReached)) {
        unsent.shift();
        throw error;
      }
      byId("result")?.classList.add("stale");
      throw new Error(`${error.message} Keep this tab open: it holds your last changes, and will send them then.`);
    }
    unsent.shift();
  }
}

export async function takeStep(address, body = {}) {
  await sendChanges();
  return step(address, body);
}

export function applyChange(name, values) {
  unsent.push({ change: name, arguments: values });
  return sendChanges();
}

addEventListener("beforeunload", (event) => unsent.length && byId("trouble").textContent && event.preventDefault());

// Does something, and then shows the page, also if that failed. Of many quick changes, only the last is shown.
export function andShow(doing, task, afterwards = () => {}) {
  const own = (latestChange += 1);
  return inTurn(doing, async () => {
    try {
      await task();
    } finally {
      if (own === latestChange && !unsent.length) await show(own);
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
  beforeNodeRemoved: (node) => !(node.matches?.("#grid tr") && node.querySelector(".editing")),
  beforeAttributeUpdated: (name, element, action) => !(name === "open" && action === "remove"),
};

export function run(before = async () => {}, afterwards = showVerdict) {
  const doing = byId("task-compare")?.checked ? "Comparing" : "Fitting";
  const isCancelled = watchForCancel();
  const task = async () => {
    await before();
    await takeStep("/refresh");
    isRunning = true;
    try {
      looking.fault = isCancelled() ? "The work was stopped before it began." : (await ask("/run", { at: at() })).fault;
    } finally {
      isRunning = false;
    }
  };
  andShow(doing, task, () => (byId("fault") ? byId("fault").scrollIntoView({ block: "center" }) : afterwards()));
}

// Work that no tab waits for any more would go on unseen.
addEventListener("beforeunload", () => {
  if (!isRunning) return;
  sessionStorage.setItem("stopped at", at());
  cancel();
});

function showVerdict() {
  byId("result-title").focus({ preventScroll: true });
  byId("result-title").scrollIntoView();
}

export function open(target) {
  andShow("Opening", async () => {
    await sendChanges();
    moveTo(target);
    if (target) await takeStep("/refresh");
    if (target === sessionStorage.getItem("stopped at")) looking.fault = "The work was stopped when the page was left.";
    sessionStorage.removeItem("stopped at");
  });
}

export function undo() {
  andShow("Undoing", async () => {
    await sendChanges();
    const { at: before } = await ask("/undo", { at: at() });
    if (before !== at()) undone.push(at());
    moveTo(before);
  });
}

export function redo() {
  andShow("Redoing", async () => {
    await sendChanges();
    if (!undone.length) return;
    await ask("/redo", { at: at(), to: undone.at(-1) });
    moveTo(undone.pop());
  });
}

// Brings a line of a table into the grid, and goes to its marked cell.
export function showLine(table, line) {
  const goThere = () => {
    const row = byId(`line-${line}`);
    (row?.querySelector(".marked") || row?.querySelector("td"))?.focus();
  };
  andShow("Reading", async () => Object.assign(looking, { table, line }), goThere);
}

// The page's behaviour. The server draws every part, and escapes all text; this file only asks for them.
"use strict";

const token = document.body.dataset.token;
const byId = (id) => document.getElementById(id);
const blank = (data) => ({ task: "fit", data, columns: {} });

let spec = blank([]); // all that the user has chosen: the task, and the fields of its spec
let shown = null; // the server's key for the result on the page
let queue = Promise.resolve();
let released = Promise.resolve(); // pending while the pointer is down
let cancellations = 0;

// ---- Talking to the server

async function ask(address, body) {
  const isFile = body instanceof Blob;
  const headers = { "X-Token": token, "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  const response = await fetch(address, { method: "POST", headers, body: isFile ? body : JSON.stringify(body) });
  if (!response.ok) throw await response.json();
  return response;
}

const answerTo = async (address, body) => (await ask(address, body)).json();

// Steps run one after the other. Each shows its progress, and its error at `place` unless a field can mend it.
function step(doing, place, work) {
  const before = cancellations;
  queue = queue.then(async () => {
    if (cancellations !== before) return;
    document.querySelectorAll(".error").forEach((error) => (error.textContent = ""));
    byId("doing").textContent = doing;
    byId("busy").hidden = false;
    const timer = setInterval(showProgress, 500);
    try {
      await work();
    } catch (fault) {
      showError(fault, place);
    } finally {
      clearInterval(timer);
      byId("busy").hidden = true;
      byId("busy").querySelector("progress").removeAttribute("value");
    }
  });
}

async function showProgress() {
  const { progress } = await answerTo("/progress", {}).catch(() => ({}));
  if (progress) byId("busy").querySelector("progress").value = progress[0] / progress[1];
}

function showError(fault, place) {
  const names = [...(place === "keep" ? [] : fault.flags || []), place, "data"];
  const box = names.map((name) => byId(`error-${name}`)).find(Boolean);
  box.textContent = fault.error || "The workbench does not answer. Is `workbench serve` still running?";
  box.closest("details")?.setAttribute("open", "");
  box.scrollIntoView({ block: "nearest" });
}

// Replaces a part of the page, and keeps the focus, its figure, the open sections and any typing where they were.
function redraw(id, html) {
  const part = byId(id);
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  const figure = focused?.closest("figure")?.id;
  const top = byId(figure)?.getBoundingClientRect().top;
  const open = [...part.querySelectorAll("details[open]")].map((details) => details.id);
  part.innerHTML = html;
  open.forEach((details) => byId(details)?.setAttribute("open", ""));
  if (!focused) return;
  if (byId(figure)) scrollBy(0, byId(figure).getBoundingClientRect().top - top);
  const markers = [...(byId(figure) || part).querySelectorAll("[data-row]")];
  const successor = byId(focused.id) || markers.find((marker) => marker.dataset.row === focused.dataset.row);
  successor?.focus({ preventScroll: true });
  const hasOwnValue = focused.type === "text" || (focused.type === "select-one" && focused.value !== "?");
  if (successor && hasOwnValue) successor.value = focused.value;
}

// ---- 1 and 2: the data, and how they are read

async function upload(file, name) {
  const limit = Number(document.body.dataset.mostBytes);
  if (file.size > limit) throw { error: `${name} is past the limit of ${limit / 1e6} MB. Split or thin it.` };
  const answer = await answerTo(`/upload?name=${encodeURIComponent(name)}`, file);
  redraw("sources", answer.sources);
  return answer.name;
}

function openFiles(files) {
  step("Reading…", "data", async () => {
    const names = [];
    for (const file of files) names.push(file instanceof Blob ? await upload(file, file.name) : file);
    spec = blank(names);
    shown = null;
    byId("result").replaceChildren();
    byId("reading").replaceChildren();
    await read();
  });
}

function openCells() {
  if (byId("cells").value.trim()) openFiles([new File([byId("cells").value], "pasted.txt")]);
}

async function read() {
  const answer = await answerTo("/read", { spec });
  await released; // or a click that has begun would lose its button
  redraw("reading", answer.html);
  if (answer.fault) showError(answer.fault, "reading");
}

function choose(field) {
  const { key, within, list } = field.dataset;
  byId("result").classList.add("stale");
  if (list) {
    spec[list] = [...document.querySelectorAll(`[data-list=${list}]:checked`)].map((box) => box.value);
    return;
  }
  let value = field.type === "checkbox" ? field.checked : field.value;
  if (within === "columns" && value === "?") value = prompt('A header with its unit, such as "u(P) [kPa]" or "x2"');
  const settings = within === "columns" ? spec.columns : spec;
  if (value) settings[key] = value;
  else delete settings[key];
  if (within === "options") return;
  if (["fluids", "sheet", "property", "phase"].includes(key)) {
    delete spec.exclude; // these are other rows
    delete spec.objective;
  }
  if (key === "task" || key === "property") Object.assign(spec, { model: [], pairs: [] });
  step("Reading…", "reading", read);
}

// ---- 3 and 4: the result

const width = () => byId("result").clientWidth;

function show(answer) {
  shown = answer.result;
  redraw("result", answer.html);
  byId("result").classList.remove("stale");
  if (spec.task === "fit") spec.exclude = answer.excluded;
}

function run() {
  step(spec.task === "fit" ? "Fitting…" : "Comparing…", "run", async () => {
    show(await answerTo("/run", { spec, previous: shown, width: width() }));
    byId("result-title").focus({ preventScroll: true });
    byId("result-title").scrollIntoView();
  });
}

function toggle(row) {
  step("Fitting…", "result", async () => {
    const before = spec.exclude || [];
    const exclude = before.includes(row) ? before.filter((other) => other !== row) : [...before, row];
    const changed = { ...spec, exclude };
    show(await answerTo("/run", { spec: changed, previous: shown, width: width() }));
  });
}

function reopen(name) {
  step("Opening…", "data", async () => {
    const answer = await answerTo("/reopen", { name, width: width() });
    spec = { ...blank([]), ...answer.spec };
    byId("reading").replaceChildren();
    show(answer);
    if (answer.spec) await read();
  });
}

// ---- 5: keeping it

function save() {
  step("Saving…", "keep", async () => {
    const asked = { result: shown, name: byId("name").value };
    let answer = await answerTo("/save", asked);
    if (answer.question && !confirm(answer.question)) throw { error: "Not saved. Give it another name." };
    if (answer.question) answer = await answerTo("/save", { ...asked, replace: true });
    spec.name = answer.name;
    byId("command").textContent = answer.command;
    byId("kept").textContent = answer.message;
    redraw("sources", answer.sources);
  });
}

function download(to) {
  step("Preparing the file…", "keep", async () => {
    const response = await ask("/download", { result: shown, to, T: byId("export-T")?.value });
    const name = response.headers.get("Content-Disposition").match(/([^=']*?)"?$/)[1].replace('"', "");
    const link = document.createElement("a");
    Object.assign(link, { href: URL.createObjectURL(await response.blob()), download: decodeURIComponent(name) });
    link.click();
  });
}

async function copy() {
  getSelection().selectAllChildren(byId("command"));
  const said = await navigator.clipboard.writeText(byId("command").textContent).then(
    () => "Copied. Run it in the page's folder.",
    () => "The command is selected: press Ctrl+C.",
  );
  byId("kept").textContent = said;
}

function cancel() {
  cancellations += 1;
  ask("/cancel", {});
}

// ---- Events

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.dataset.row) toggle(button.dataset.row);
  else if (button?.dataset.download) download(button.dataset.download);
  else if (button) ({ read: openCells, run, save, copy, cancel })[button.id]();
});

document.addEventListener("change", ({ target }) => {
  if ("key" in target.dataset || target.dataset.list) choose(target);
  else if (target.id === "files" && target.files.length) openFiles([...target.files]);
  else if (target.id === "dataset" && target.value) openFiles([target.value]);
  else if (target.id === "saved" && target.value) reopen(target.value);
});

document.addEventListener("keydown", ({ key }) => key === "Escape" && !byId("busy").hidden && cancel());
document.addEventListener("pointerdown", ({ target }) => {
  if (!target.closest("button, label, input, summary")) return;
  released = new Promise((resolve) => {
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(resolve), { once: true });
  });
});

// A pasted table takes the place of the last one. Less than a line is an edit.
byId("cells").addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!text.trim().includes("\n")) return;
  event.preventDefault();
  byId("cells").value = text;
  openCells();
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  openFiles([...event.dataTransfer.files]);
});

// Talking to the server: one request after the other, with progress and a way to cancel.

export const byId = (id) => document.getElementById(id);

const NO_ANSWER = "The workbench does not answer. Start `workbench serve` again in this folder: your work is kept.";
const PROGRESS_EVERY = 400; // ms

// The token changes with every start. The newest tab leaves it for the older ones; only this port can read it.
localStorage.setItem("token", document.body.dataset.token);
export const token = () => localStorage.getItem("token") || document.body.dataset.token;

let queue = Promise.resolve();
let waiting = 0; // tasks in the queue
let cancellations = 0;
let job = ""; // the server's name for what this tab is doing now

// The server is down, or has been restarted and does not know this tab yet.
export class NotReached extends Error {}

export async function request(address, body, keepalive = false) {
  const isFile = body instanceof Blob;
  const headers = { "X-Token": token(), "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  const options = { method: "POST", headers, body: isFile ? body : JSON.stringify({ job, ...body }) };
  const response = await fetch(address, { ...options, keepalive }).catch(() => {
    throw new NotReached(NO_ANSWER);
  });
  if (response.ok) return response;
  const { error = NO_ANSWER, is_of_earlier_start: isOfEarlierStart } = await response.json().catch(() => ({}));
  throw isOfEarlierStart ? new NotReached(error) : new Error(error);
}

export async function ask(address, body) {
  const response = await request(address, body);
  return response.json();
}

// Runs `task` after all earlier ones. Without words for what it is `doing`, it runs unseen.
export function inTurn(doing, task) {
  waiting += 1;
  if (doing) byId("busy").hidden = false;
  queue = queue.then(async () => {
    job = crypto.randomUUID();
    if (doing) begin(doing);
    const timer = doing && setInterval(showProgress, PROGRESS_EVERY, doing);
    try {
      await task();
    } catch (error) {
      byId("trouble").textContent = error.message;
    } finally {
      clearInterval(timer);
      waiting -= 1;
      if (doing || !waiting) byId("busy").hidden = true;
    }
  });
  return queue;
}

function begin(doing) {
  byId("trouble").textContent = "";
  byId("doing").textContent = `${doing}…`;
  byId("busy").querySelector("progress").removeAttribute("value");
  byId("busy").hidden = false;
}

async function showProgress(doing) {
  const asked = job;
  const { progress } = await ask("/progress", {}).catch(() => ({}));
  if (!progress || asked !== job) return;
  const [model, number, count] = progress;
  byId("doing").textContent = `${doing}: ${model} (${number} of ${count})`;
  byId("busy").querySelector("progress").value = (number - 1) / count;
}

export function cancel() {
  if (byId("busy").hidden) return;
  cancellations += 1;
  request("/cancel", {}, true).catch(() => {});
}

// For work that may still be waiting for its turn: a function that says whether the user has cancelled since now.
export function watchForCancel() {
  const before = cancellations;
  return () => cancellations !== before;
}

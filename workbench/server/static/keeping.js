// Keeping a result: saving it, downloading it, and copying its command.

import { ask, byId, inTurn, request } from "./server.js";
import { andShow, at, takeStep } from "./work.js";

export function save() {
  let message = "Not saved. Give it another name.";
  const task = async () => {
    await takeStep("/refresh");
    let answer = await ask("/save", { at: at() });
    if (answer.question && confirm(answer.question)) answer = await ask("/save", { at: at(), replace: true });
    message = answer.message ?? message;
  };
  andShow("Saving", task, () => (byId("kept").textContent = message));
}

export function download({ to, figure = "" }) {
  inTurn("Preparing the file", async () => {
    const response = await request("/download", { at: at(), to, figure, T: byId("export-T")?.value ?? "" });
    const address = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href: address, download: fileNameOf(response) }).click();
  });
}

// The header has the name in plain ASCII, and then in full if that differs.
function fileNameOf(response) {
  const names = response.headers.get("Content-Disposition").split("; ");
  return decodeURIComponent(
    names
      .at(-1)
      .replace(/^filename(\*=UTF-8''|=)/, "")
      .replaceAll('"', ""),
  );
}

export function copyCommand() {
  const putTablesInFolder = async () => {
    await takeStep("/refresh");
    await ask("/write_tables", { at: at() });
  };
  andShow("Copying", putTablesInFolder, async () => {
    if (byId("stale")) return byId("stale").scrollIntoView({ block: "center" });
    getSelection().selectAllChildren(byId("command"));
    byId("kept").textContent = await navigator.clipboard.writeText(byId("command").textContent).then(
      () => "Copied. Run it in the page's folder.",
      () => "The command is selected: press Ctrl+C.",
    );
  });
}

// The result's figures. They are drawn one at a time, so that the numbers need not wait for them.

import { ask, byId, inTurn } from "./server.js";

const REACH = 12; // pixels from the centre of a marker

// `version` changes whenever the figures do. `at` is the step of the work.
export function showFigures(version, at) {
  const figures = byId("figures");
  if (!figures || figures.dataset.version === version) return;
  figures.dataset.version = version;
  for (const figure of figures.children) figure.classList.add("old"); // it keeps its place until its successor comes
  showFigure(figures, version, at, 0);
}

function showFigure(figures, version, at, number) {
  inTurn("", async () => {
    const isWanted = () => figures.isConnected && figures.dataset.version === version;
    if (!isWanted()) return;
    const asked = { at, number, width: figures.clientWidth, is_of_fit: "isOfFit" in byId("result").dataset };
    const { html, count } = await ask("/figure", asked).catch((error) => {
      delete figures.dataset.version; // so that they are tried again
      throw error;
    });
    while (figures.children.length > count) figures.lastElementChild.remove();
    if (html) await place(figures, number, html);
    if (number + 1 < count) showFigure(figures, version, at, number + 1);
  });
}

async function place(figures, number, html) {
  const figure = document.createRange().createContextualFragment(html).firstElementChild;
  await figure
    .querySelector("img")
    .decode()
    .catch(() => {}); // or the page would jump while it has no height
  const old = figures.children[number];
  const focusedRow = old?.contains(document.activeElement) && document.activeElement.dataset.row;
  if (old) old.replaceWith(figure);
  else figures.append(figure);
  const markers = [...figure.querySelectorAll("[data-row]")];
  markers.find((marker) => marker.dataset.row === focusedRow)?.focus({ preventScroll: true });
}

// Markers overlap, so the one on top need not be the one that is meant.
export function nearestMarker({ target, clientX, clientY }) {
  let nearest = null;
  let least = REACH;
  for (const marker of target.closest?.(".picture")?.querySelectorAll(".spot") ?? []) {
    const box = marker.getBoundingClientRect();
    const distance = Math.hypot(box.x + box.width / 2 - clientX, box.y + box.height / 2 - clientY);
    if (distance < least) [nearest, least] = [marker, distance];
  }
  return nearest;
}

document.addEventListener("pointermove", (event) => {
  document.querySelector(".spot.nearest")?.classList.remove("nearest");
  nearestMarker(event)?.classList.add("nearest");
});

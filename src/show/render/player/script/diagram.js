// The diagram of frames. Its parts are the one markup in a run, and were escaped when they were drawn.

import { $, bringIn, field, rem } from "./text.js";

/** The diagram's own type size, in pixels. */
const DIAGRAM_TYPE = 14;

/** @type {(size: import("./run.js").Size) => void} */
function fitDiagram([width, height]) {
  const unit = rem() / DIAGRAM_TYPE;
  const across = Math.min(($("canvas").clientWidth - 18) / width, 1.7 * unit);
  // A tall diagram is scrolled, and not made too small to read. On a phone the page itself scrolls.
  const down = innerWidth <= 700 ? unit : Math.max(($("canvas").clientHeight - 4) / height, 0.85 * unit);
  $("diagram").setAttribute("viewBox", `0 0 ${width} ${height}`);
  $("diagram").setAttribute("width", String(Math.max(Math.min(across, down), 0.5) * width));
}

/** @type {(run: import("./run.js").Run, index: number) => void} */
export function showDiagram(run, index) {
  const { at } = run.steps[index];
  $("diagram-panel").hidden = !at;
  if (!at) return;
  const canShowDead = run.textsAt(index).allParts.length > 0;
  const showsDead = canShowDead && field("dead").checked;
  /** @param {number} step */
  const partsAt = (step) => run.textsAt(step)[showsDead ? "allParts" : "parts"];
  const before = new Set(partsAt(Math.max(index - 1, 0)));
  const groups = partsAt(index).map((part, position) => {
    const classes = [position === at[showsDead ? 3 : 1] ? "current" : "", before.has(part) ? "" : "fresh"];
    return `<g class="${classes.join(" ")}">${run.text(part)}</g>`;
  });
  $("canvas").classList.toggle("bare", index === 0 && groups.length === 1 && run.textsAt(run.last >> 1).parts.length > 1);
  $("dead-switch").hidden = !canShowDead;
  $("partial").textContent = at[2] ? run.data.partial : "";
  $("diagram").innerHTML = groups.join("");
  fitDiagram(run.data.sizes[showsDead ? 1 : 0]);
  bringIn($("canvas"), $("diagram").querySelector(".current"), 2 / 3);
}

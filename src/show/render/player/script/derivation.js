// The whole derivation, under the player. It is also what a browser prints.

import { termLine } from "./term.js";
import { $, element, styledLine } from "./text.js";

/** A derivation of more steps than this starts folded, and has no colour. */
export const LONG_DERIVATION = 300;

export const wholeDerivation = () => /** @type {HTMLDetailsElement} */ ($("whole"));

/** @type {(run: import("./run.js").Run, isNarrow: boolean, go: (index: number) => void) => void} */
export function fillDerivation(run, isNarrow, go) {
  const isLong = run.steps.length > LONG_DERIVATION;
  $("preamble").replaceChildren(...run.data.preamble.map((line) => styledLine(line)));
  $("derivation").className = isLong ? "long" : "";
  $("derivation").replaceChildren();
  if (!wholeDerivation().open) return;
  for (const [index, step] of run.steps.entries()) {
    const number = element("button", "number", String(run.numberOf(index)));
    const notes = (step.notes ?? []).map((note) => styledLine(run.text(note)));
    const term = termLine(run, index, Number(isNarrow), isLong);
    const line = element("div", "line", term, ...notes, element("div", "role-h", run.endingAt(index)));
    const row = element("li", "", number, line, element("b", "", run.text(step.rule)));
    row.addEventListener("click", () => {
      go(index);
      scrollTo(0, 0);
    });
    $("derivation").append(row);
  }
}

/** Marks the step at hand, and hides those after `lastSeen`. @type {(index: number, lastSeen: number) => void} */
export function markDerivation(index, lastSeen) {
  $("derivation").querySelector("[aria-current]")?.removeAttribute("aria-current");
  $("derivation").children[index]?.setAttribute("aria-current", "step");
  for (const [at, row] of Array.from($("derivation").children).entries()) row.toggleAttribute("hidden", at > lastSeen);
}

// The panel of the term: its rule, the term itself, and the next one, as large as there is room for.

import { $, bringIn, drawn, element, linesOf, plainText, prose, rem, spansOf, styledLine } from "./text.js";

/** @typedef {import("./run.js").Run} TermRun */

// A character's width and a line's height, as shares of the type size. The next term is set smaller.
const CHARACTER = 0.605;
const LINE = 1.4;
const NEXT = 0.8;
/** The lines of an outline that are shown above the current one. */
const EARLIER = 12;

/** @param {import("./run.js").Step} step */
const leadOf = (step) => (step.lead ?? "= ") || (step.level === undefined ? "  " : "");

/** @type {(run: TermRun, index: number, layout: number, isPlain?: boolean) => DocumentFragment} */
function termAt(run, index, layout, isPlain = false) {
  const { term, breaks } = run.textsAt(index);
  const spans = spansOf(term);
  return drawn(isPlain ? [["", plainText(spans)]] : spans, breaks[layout]);
}

/** @type {(run: TermRun, index: number, layout: number, isPlain: boolean) => HTMLElement} */
export function termLine(run, index, layout, isPlain) {
  const lead = element("span", "lead", leadOf(run.steps[index]));
  return element("div", "term", lead, element("pre", "", termAt(run, index, layout, isPlain)));
}

/** The columns and the lines that a term takes. @type {(run: TermRun, index: number, layout: number) => number[]} */
function extent(run, index, layout) {
  const { term, breaks } = run.textsAt(index);
  const lines = linesOf(breaks[layout]);
  let [left, indent, columns] = [plainText(spansOf(term)).length, 0, 0];
  for (const [length, nextIndent] of lines) {
    columns = Math.max(columns, indent + length);
    [left, indent] = [left - length, nextIndent];
  }
  return [Math.max(columns, indent + left) + leadOf(run.steps[index]).length, lines.length + 1];
}

/** The layout and the type size that fill the panel best. @type {(run: TermRun, index: number, isOutline: boolean) => number[]} */
function bestFit(run, index, isOutline) {
  const unit = rem();
  const hasNext = run.data.panel !== "inference";
  const width = $("term-panel").clientWidth - 2.2 * unit;
  const height = $("term-panel").clientHeight - $("says").offsetHeight - $("notes").offsetHeight - (hasNext ? 3.8 : 1) * unit;
  const sizes = run.data.widths.map((most, layout) => {
    // The lines of an outline are read together, so they keep one size.
    if (isOutline) return Math.min(width / (most + 2) / CHARACTER, 1.1 * unit);
    const [columns, lines] = extent(run, index, layout);
    const [nextColumns, nextLines] = hasNext && index < run.last ? extent(run, index + 1, layout) : [0, 0];
    const across = width / Math.max(columns, NEXT * nextColumns) / CHARACTER;
    // A tall term is scrolled, and not made too small to read. The start of the next one is enough.
    const down = Math.max(height / (lines + NEXT * Math.min(nextLines, 3)) / LINE, unit);
    return Math.min(across, down, 2 * unit);
  });
  const layout = sizes[1] > 1.1 * sizes[0] ? 1 : 0;
  // Sizes go in steps, so that the term does not shift a little each time.
  const step = sizes[layout] > unit ? unit / 5 : 0.5;
  return [layout, Math.max(Math.floor(sizes[layout] / step) * step, 10)];
}

/** @type {(run: TermRun, index: number) => string} */
function sentenceAt(run, index) {
  const { thread, says } = run.steps[index];
  const whose = thread === undefined ? "" : thread ? `Thread ${thread}: ` : "Main thread: ";
  return whose + (run.text(says) || (index === 0 ? "This is the start. Press Step to apply one rule." : ""));
}

/** @type {(run: TermRun, index: number, isNextHidden: boolean) => void} */
export function showTerm(run, index, isNextHidden) {
  const step = run.steps[index];
  const ending = run.endingAt(index);
  $("rule").textContent = run.text(step.rule);
  $("sentence").replaceChildren(...prose(sentenceAt(run, index)));
  $("notes").replaceChildren(...(step.notes ?? []).map((note) => styledLine(run.text(note))));
  $("ending").replaceChildren(...prose(ending));
  $("ending").hidden = !ending;
  $("ending").className = index === run.last && run.data.ending ? "wrong" : "";

  const isOutline = step.level !== undefined;
  const [layout, size] = bestFit(run, index, isOutline);
  $("term-panel").style.setProperty("--term-size", `${size}px`);
  const first = isOutline ? Math.max(0, index - EARLIER) : index;
  $("earlier").replaceChildren(...Array.from({ length: index - first }, (_, at) => termLine(run, first + at, layout, true)));
  $("lead").textContent = leadOf(step);
  $("term").replaceChildren(termAt(run, index, layout));

  const showsNext = index < run.last && !isNextHidden;
  $("coming").hidden = index === run.last;
  $("reveal").hidden = !isNextHidden;
  $("next").replaceChildren(...(showsNext ? [termAt(run, index + 1, layout)] : []));
  $("next-rule").textContent = showsNext ? run.text(run.steps[index + 1].rule) : "";
  $("term-panel").scrollTop = 0;
  bringIn($("term-panel"), ending ? $("ending") : ($("term").querySelector(".mark-r") ?? $("term")));
}

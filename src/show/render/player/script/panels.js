// The smaller panels: cards, long values, what is pending and what was printed.

import { numbersIn } from "./run.js";
import { $, bringIn, drawn, element, plainText, rem, spansOf, styledLine } from "./text.js";

/** @typedef {import("./run.js").Run} PanelRun */

const PANEL_TITLES = { threads: "Threads", classes: "The object and its classes", inference: "Inference" };

/** The names whose values the reader has unfolded, which stay so from step to step. */
const unfolded = new Set();

/** @type {(run: PanelRun, number: number) => HTMLElement} */
function card(run, number) {
  const [state, title, ...lines] = run.text(number).split(" ");
  const list = element("ol", "", ...lines.map((line) => styledLine(run.text(Number(line)), "li")));
  return element("div", `card ${state}`, element("h3", "", run.text(Number(title))), list);
}

/** @type {(name: string, styled: string, breaks: string) => HTMLElement} */
function longValue(name, styled, breaks) {
  const spans = spansOf(styled);
  const summary = element("summary", "", element("b", "", name), " = ", element("span", "", plainText(spans).slice(0, 200)));
  const details = element("details", "", summary, element("pre", "", drawn(spans, breaks)));
  details.open = unfolded.has(name);
  details.addEventListener("toggle", () => (details.open ? unfolded.add(name) : unfolded.delete(name)));
  return details;
}

/** Makes the panel of cards as tall as the fullest step needs. @param {PanelRun} run */
function fitCards(run) {
  /** @param {number} cards */
  const fullness = (cards) => {
    const lines = numbersIn(run.text(cards)).map((number) => run.text(number).split(" ").length);
    return run.data.panel === "threads" ? lines.length : Math.max(0, ...lines);
  };
  const all = [...new Set(run.steps.flatMap((step) => step.cards ?? []))];
  const fullest = all.reduce((most, cards) => (fullness(cards) > fullness(most) ? cards : most), all[0]);
  $("cards").replaceChildren(...numbersIn(run.text(fullest)).map((number) => card(run, number)));
  $("cards-panel").style.setProperty("--cards-height", `${$("cards").offsetHeight / rem() + 2.7}rem`);
}

/** A panel keeps its room for the whole run, so that nothing moves between steps. @param {PanelRun} run */
export function arrangePanels(run) {
  const { panel, output } = run.data;
  const deepest = run.steps.reduce((most, step) => Math.max(most, step.at?.[0] ?? 0), 0);
  $("player").dataset.panel = panel ?? "";
  $("cards-title").textContent = panel ? PANEL_TITLES[panel] : "";
  $("cards-panel").hidden = !panel;
  $("long-panel").hidden = run.steps.every((step) => step.long === undefined);
  // Those panels say more, and the term shows what is pending too.
  $("pending-panel").hidden = deepest === 0 || Boolean(panel) || !$("long-panel").hidden;
  $("pending-panel").style.setProperty("--rows", String(Math.min(deepest, 3)));
  $("output-panel").hidden = !output;
  $("state").hidden = !run.steps[0].at && !panel;
  $("source-panel").classList.toggle("long", run.data.sources.some((source) => source[2].split("\n", 10).length > 7));
  fitCards(run);
}

/** @type {(run: PanelRun, index: number) => void} */
export function showPanels(run, index) {
  const step = run.steps[index];
  $("cards").replaceChildren(...numbersIn(run.text(step.cards)).map((number) => card(run, number)));
  bringIn($("cards-panel"), $("cards").querySelector(".active"));
  const long = numbersIn(run.text(step.long)).map((number) => run.text(number));
  $("long").replaceChildren();
  for (let at = 0; at < long.length; at += 3) $("long").append(longValue(long[at], long[at + 1], long[at + 2]));
  $("pending").replaceChildren(...run.textsAt(index).pending.map((number) => styledLine(run.text(number), "li")));
  $("output").textContent = run.data.output.slice(0, step.printed ?? 0);
  $("output").scrollTop = $("output").scrollHeight;
}

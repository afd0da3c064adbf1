// Moves through the steps that valueof has computed. It evaluates nothing.

import { fillDerivation, markDerivation, wholeDerivation } from "./derivation.js";
import { showDiagram } from "./diagram.js";
import { arrangePanels, showPanels } from "./panels.js";
import { showTerm } from "./term.js";
import { $, field } from "./text.js";

/**
 * What the page around the player does.
 * @typedef {object} PlayerPage
 * @property {(focus: import("./run.js").Focus | undefined, isWrong: boolean) => void} showSource
 * @property {(number: number) => void} moved
 */

const STEP_MS = 900;

/** The id of the control that each key presses. @type {Record<string, string | undefined>} */
const KEYS = {
  Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "forward", PageDown: "forward", End: "last",
  o: "over", e: "next-env", " ": "play", r: "reveal", p: "predict", d: "dead",
};

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const id = KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  const takers = "select, textarea, [contenteditable=true], [type=text], [type=number], dialog";
  const ownControls = event.key === " " ? `${takers}, button, summary, [type=checkbox]` : takers;
  const isOwn = event.target instanceof Element && event.target.closest(ownControls);
  if (!id || isOwn || event.ctrlKey || event.metaKey || event.altKey || $("player").offsetParent === null) return;
  event.preventDefault();
  $(id).click();
}

export class Player {
  /** @type {import("./run.js").Run | undefined} */
  run;
  at = 0;
  /** Under "Predict", the furthest step whose term may be seen. */
  #revealed = 0;
  /** @type {ReturnType<typeof setInterval> | undefined} */
  #timer;
  #page;

  /** @param {PlayerPage} page */
  constructor(page) {
    this.#page = page;
    /** @type {Record<string, (run: import("./run.js").Run) => number>} */
    const moves = {
      first: () => 0, back: () => this.at - 1, forward: () => this.at + 1, last: (run) => run.last,
      over: (run) => run.over(this.at), "next-env": (run) => run.nextEnvironment(this.at),
    };
    for (const [id, target] of Object.entries(moves)) $(id).addEventListener("click", () => this.run && this.move(target(this.run)));
    $("play").addEventListener("click", () => this.#togglePlay());
    $("reveal").addEventListener("click", () => this.#reveal());
    $("slider").addEventListener("input", () => this.move(field("slider").valueAsNumber));
    $("predict").addEventListener("change", () => this.#go(this.at));
    $("dead").addEventListener("change", () => this.show());
    $("whole").addEventListener("toggle", () => $("derivation").children.length > 0 || this.#fill());
    document.addEventListener("keydown", pressKey);
    matchMedia("(max-width: 600px)").addEventListener("change", () => this.#fill());
    addEventListener("beforeprint", () => {
      wholeDerivation().open = true;
      this.#fill(false);
    });
    const fitter = new ResizeObserver(() => requestAnimationFrame(() => this.#draw()));
    for (const id of ["term-panel", "diagram-panel"]) fitter.observe($(id));
  }

  /** @type {(run: import("./run.js").Run, index: number) => void} */
  load(run, index) {
    this.run = run;
    field("slider").max = String(run.last);
    $("next-env").hidden = !run.steps[0].at;
    arrangePanels(run);
    this.#fill();
    this.move(index);
  }

  /** @param {number} index */
  move(index) {
    this.play(false);
    this.#go(index);
  }

  /** @param {boolean} isOn */
  play(isOn) {
    const advance = () => {
      this.#go(this.at + 1);
      if (this.at === this.run?.last) this.play(false);
    };
    clearInterval(this.#timer);
    this.#timer = isOn ? setInterval(advance, STEP_MS) : undefined;
    $("play").textContent = isOn ? "Pause" : "Play";
  }

  show() {
    const { run, at } = this;
    if (!run) return;
    const failure = at === run.last ? run.data.ending?.focus : undefined;
    this.#page.showSource(failure ?? run.steps[at].focus, Boolean(failure));
    showPanels(run, at);
    this.#draw();
    this.#mark(run);
    $("count").textContent = `step ${run.numberOf(at)} of ${run.numberOf(run.last)}`;
    field("slider").value = String(at);
    for (const id of ["first", "back"]) $(id).ariaDisabled = String(at === 0);
    for (const id of ["forward", "over", "next-env", "last"]) $(id).ariaDisabled = String(at === run.last);
  }

  /** Draws the two panels whose type size depends on their room. */
  #draw() {
    if (!this.run || this.at > this.run.last) return;
    showDiagram(this.run, this.at);
    showTerm(this.run, this.at, field("predict").checked && this.at >= this.#revealed);
  }

  /** @param {import("./run.js").Run} run */
  #mark(run) {
    markDerivation(this.at, field("predict").checked ? Math.max(this.at, this.#revealed) : run.last);
  }

  #fill(isNarrow = innerWidth <= 600) {
    if (!this.run) return;
    fillDerivation(this.run, isNarrow, (index) => this.move(index));
    this.#mark(this.run);
  }

  /** @param {number} index */
  #go(index) {
    if (!this.run) return;
    this.at = this.#revealed = Math.max(0, Math.min(this.run.last, index));
    this.show();
    this.#page.moved(this.run.numberOf(this.at));
  }

  #togglePlay() {
    const isOn = this.#timer === undefined && Boolean(this.run?.last);
    if (isOn && this.at === this.run?.last) this.#go(0);
    this.play(isOn);
  }

  #reveal() {
    this.#revealed = this.at + 1;
    if (document.activeElement === $("reveal")) $("forward").focus();
    this.show();
  }
}

// A program in the editor, and its run in the player.

import { Compartment, EditorState } from "@codemirror/state";
import { Decoration, EditorView, keymap } from "@codemirror/view";
import { Player } from "../../../src/show/render/player/script/player.js";
import { type Focus, Run } from "../../../src/show/render/player/script/run.js";
import { $, element, field } from "../../../src/show/render/player/script/text.js";
import { type App, type Choice, described, type Mode } from "../app.ts";
import { Editor } from "../editor.ts";
import { PROGRAMS } from "../examples.ts";
import type { Link } from "../link.ts";
import type { DroppedFile, Position, Problem } from "../protocol.ts";

function positionIn(text: string, offset: number, firstLine: number): Position {
  const lines = text.slice(0, offset).split("\n");
  return [firstLine + lines.length - 1, lines[lines.length - 1].length];
}

export class TraceMode implements Mode {
  readonly flags = ["step", "embed", "predict", "dead"];
  #app: App;
  #editor: Editor;
  #player: Player;
  #readOnly = new Compartment();
  /** The text that the player's run is of. */
  #traced: string | undefined;

  constructor(app: App) {
    this.#app = app;
    const holder = element("div", "editor");
    $("source").replaceWith(holder);
    $("source-panel").append($("outcome"));
    const leave = keymap.of([{ key: "Escape", run: () => (this.focus(), true) }]);
    const click = EditorView.domEventHandlers({ click: (event) => this.#goToClicked(event) });
    this.#editor = new Editor(holder, "Program", leave, click, this.#readOnly.of([]));
    this.#editor.onEdit = (before) => app.edited(before);
    this.#player = new Player({
      showSource: (focus) => this.#showFocus(focus),
      moved: (number) => app.mode === "trace" && app.set({ step: number ? String(number) : "" }),
    });
    for (const id of ["predict", "dead"]) $(id).addEventListener("change", () => app.set({ [id]: field(id).checked ? "1" : "" }));
    $("stop-trace").addEventListener("click", () => {
      app.engine.stop();
      this.#showOutcome({ message: "stopped", details: [], range: null });
    });
  }

  get text(): string {
    return this.#editor.text;
  }

  set text(text: string | undefined) {
    this.#editor.text = text ?? "";
  }

  get showsExample(): boolean {
    return PROGRAMS.some(({ src }) => src === this.text);
  }

  first(language: string | undefined): Link {
    const { fields, src } = PROGRAMS.find((example) => (example.fields.lang ?? "letrec") === language) ?? PROGRAMS[0];
    return { mode: "trace", fields: { ...fields, ...(language && { lang: language }) }, src };
  }

  examples(): Choice[] {
    return PROGRAMS.map(({ group, title, fields, src }) => ({ group, title, choose: () => this.#app.open({ mode: "trace", fields, src }) }));
  }

  async take([file]: DroppedFile[]): Promise<void> {
    const { engine, fields } = this.#app;
    engine.abandon();
    const opened = await engine.ask("openProgram", file);
    if ("error" in opened) throw new Error(opened.error.message);
    this.#app.open({ mode: "trace", fields: { ...fields, step: "", ...(opened.lang && { lang: opened.lang }) }, src: opened.text });
  }

  focus(): void {
    $("forward").focus({ preventScroll: true });
  }

  refresh(): void {
    const { engine, fields } = this.#app;
    const { text } = this;
    for (const id of ["predict", "dead"]) field(id).checked = fields[id] === "1";
    this.#editor.view.dispatch({ effects: this.#readOnly.reconfigure(EditorState.readOnly.of(fields.embed === "1")) });
    $("outcome").className = "running";
    this.#app.compute(async () => {
      this.#editor.colour(await engine.ask("colours", fields, text));
      const traced = text.trim() ? await engine.ask("trace", fields, text) : { error: null };
      // While the text has no run, the last one stays in view, so that the page does not flicker.
      $("player").classList.toggle("stale", !traced.run);
      this.#traced = traced.run ? text : undefined;
      if (traced.run) {
        const run = new Run(traced.run);
        this.#player.load(run, run.indexOf(Number(this.#app.fields.step ?? 0)));
      } else {
        this.#showFocus(undefined);
      }
      if (!traced.isCut) return this.#showOutcome(traced.error ?? traced.run?.steps.at(-1)?.value ?? traced.run?.output.trimEnd() ?? "");
      const ending = await engine.ask("value", fields, text);
      this.#showOutcome("error" in ending ? ending.error : ending.value);
    }, (problem) => this.#showOutcome(problem));
  }

  #showOutcome(outcome: string | Problem): void {
    const problem = typeof outcome === "string" ? null : outcome;
    $("outcome").className = problem ? "failed" : "";
    $("result").replaceChildren(...(typeof outcome === "string" ? [outcome] : described(outcome)));
    $("result-label").textContent = problem ? "Error" : this.#app.fields.view === "typing" ? "Type" : "Result";
    this.#editor.underline(problem);
  }

  /** The engine undoes typography, so its text may differ from the editor's. Lines and columns still agree. */
  #rangeOf(focus: Focus | undefined): [number, number] | undefined {
    const source = focus && this.#player.run?.data.sources[focus[0]];
    if (!focus || !source || source[0] !== null || this.#traced !== this.text) return undefined;
    const [from, to] = [focus[1], focus[2]].map((offset) => this.#editor.offsetOf(positionIn(source[2], offset, source[1])));
    return from < to ? [from, to] : undefined;
  }

  #showFocus(focus: Focus | undefined): void {
    const range = this.#rangeOf(focus);
    this.#editor.decorate("focus", range ? [Decoration.mark({ tagName: "mark" }).range(...range)] : []);
    if (range && !this.#editor.view.hasFocus) this.#editor.reveal(range[0]);
  }

  /** Goes to where the smallest expression under the pointer is next evaluated. */
  #goToClicked(event: MouseEvent): void {
    const { view } = this.#editor;
    const { run, at } = this.#player;
    const offset = view.posAtCoords(event);
    if (!run || offset === null || !view.state.selection.main.empty) return;
    const ranges = new Map(run.steps.map(({ focus }) => [String(focus), focus]));
    let smallest = { key: "", length: Infinity };
    for (const [key, focus] of ranges) {
      const [from, to] = this.#rangeOf(focus) ?? [0, -1];
      if (from <= offset && offset <= to && to - from < smallest.length) smallest = { key, length: to - from };
    }
    const steps = run.steps.flatMap(({ focus }, index) => (String(focus) === smallest.key ? [index] : []));
    if (steps.length > 0) this.#player.move(steps.find((index) => index > at) ?? steps[0]);
  }
}

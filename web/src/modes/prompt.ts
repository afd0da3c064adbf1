// The real prompt. It has an engine of its own, so that work in another mode never disturbs its session.

import { insertNewline } from "@codemirror/commands";
import { keymap } from "@codemirror/view";
import { $, element, prose } from "../../../src/show/render/player/script/text.js";
import { columnsIn, fromTerminal } from "../ansi.ts";
import type { App, Choice, Mode } from "../app.ts";
import { whileBusy } from "../busy.ts";
import { Editor } from "../editor.ts";
import { Engine, Stopped, TRAPPED } from "../engine.ts";
import { download } from "../files.ts";
import type { Link } from "../link.ts";
import type { DroppedFile, PromptState, Report } from "../protocol.ts";
import { History } from "./history.ts";
import { Scrollback } from "./scrollback.ts";

function commonStart(texts: string[]): string {
  let start = texts[0] ?? "";
  while (!texts.every((text) => text.startsWith(start))) start = start.slice(0, -1);
  return start;
}

export class PromptMode implements Mode {
  readonly flags = [];
  #app: App;
  #engine: Engine;
  #line: Editor;
  #screen = new Scrollback();
  #history = new History();
  #state: PromptState | undefined;
  /** The lines of an input that is not finished, which the history gets as one. */
  #lines: string[] = [];
  /** Inputs that are typed ahead wait for the one before. */
  #queue = Promise.resolve();
  #stops = 0;

  constructor(app: App) {
    this.#app = app;
    this.#engine = new Engine(app.module);
    this.#engine.onReport = (report) => this.#hear(report);
    const always = (action: () => void) => () => (action(), true);
    const keys = keymap.of([
      { key: "Enter", run: always(() => this.#submit()), shift: insertNewline },
      { key: "ArrowUp", run: () => this.#recall(-1) },
      { key: "ArrowDown", run: () => this.#recall(1) },
      // On an empty line, Tab goes to the next control as usual.
      { key: "Tab", run: () => Boolean(this.text.trim() || this.#state?.offersTerm) && (this.#complete(), true) },
      { key: "Ctrl-c", run: (view) => view.state.selection.main.empty && (this.#interrupt(), true) },
      { key: "Ctrl-l", run: always(() => this.#screen.clear()) },
    ]);
    this.#line = new Editor($("line"), "Input", keys);
    this.#line.onEdit = () => this.#colour();
    $("stop-prompt").addEventListener("click", () => (this.#interrupt(), this.focus()));
    $("terminal").addEventListener("click", () => getSelection()?.isCollapsed && this.focus());
    this.#screen.say("", element("b", "", "valueof"), ": watch programs evaluate.");
    this.#screen.say("role-f", ...prose("Type an expression, or trace one: `:trace let y = 2 in -(x,y)`"));
    this.#screen.say("role-f", ...prose("`:examples tour` is a first lesson, and `:help` lists the commands."));
  }

  get text(): string {
    return this.#line.text;
  }

  /** A link's text is only put on the line. Nothing runs until the person presses Enter. */
  set text(text: string | undefined) {
    this.#line.text = text ?? "";
    this.#line.view.dispatch({ selection: { anchor: this.text.length } });
  }

  first(): Link {
    return { mode: "prompt", fields: {}, src: "" };
  }

  examples(): Choice[] {
    return this.#app.catalogue.transcripts.map(({ group, name, about }) => ({
      group, title: `${name}: ${about}`, choose: () => this.#enter(`:examples ${name}`),
    }));
  }

  async take(files: DroppedFile[]): Promise<void> {
    await this.#engine.ask("addFiles", files);
    const what = files.length === 1 ? "That file is" : `Those ${files.length} files are`;
    this.#screen.say("role-f", ...prose(`${what} here now. Try \`:load ${files[0]?.path}\`, or Tab after \`:load\`.`));
    this.#scroll();
  }

  focus(): void {
    this.#line.view.focus();
  }

  refresh(): void {
    const { fields } = this.#app;
    this.#colour();
    this.#inTurn(async () => this.#take(await this.#engine.ask("configure", fields)));
  }

  #colour(): void {
    const app = this.#app;
    if (app.mode !== "prompt") return;
    app.updateAddress();
    app.compute(async () => this.#line.colour(await app.engine.ask("colours", app.fields, this.text)), () => {});
  }

  #inTurn(work: () => Promise<void>): void {
    const [earlier, stops] = [this.#queue, this.#stops];
    this.#queue = whileBusy(async () => {
      await earlier;
      try {
        if (stops === this.#stops) await work();
      } catch (error) {
        if (!(error instanceof Stopped)) this.#screen.say("role-e", `error: ${TRAPPED} So are your bindings.`);
      }
    });
  }

  #take(state: PromptState): void {
    this.#state = state;
    $("prompt").textContent = state.prompt;
    if (this.#app.mode === "prompt") this.#app.set(state.settings);
  }

  #submit(): void {
    const { text } = this;
    this.text = "";
    this.#enter(text);
  }

  #enter(text: string): void {
    this.#inTurn(async () => {
      const echo = this.#screen.say("echo", element("span", "role-n", this.#state?.prompt ?? ""), text);
      const box = $("terminal");
      const rows = Math.floor(box.clientHeight / parseFloat(getComputedStyle(box).lineHeight));
      this.#lines.push(text);
      this.#scroll();
      $("prompt-mode").classList.add("running");
      try {
        this.#take(await this.#engine.ask("enter", text, columnsIn(box, $("screen").clientWidth), Math.max(rows, 10)));
      } finally {
        $("prompt-mode").classList.remove("running");
        $("progress").textContent = "";
        if (!this.#state?.isPending) this.#history.add(this.#lines.splice(0).join("\n"));
      }
      this.#scroll();
      // A lesson is read from its start.
      if (/^:(exa|rep|h)/.test(text)) box.scrollTop = Math.min(box.scrollTop, echo.offsetTop - 8);
    });
  }

  /** Ctrl-C stops a run, or else drops what has been typed. */
  #interrupt(): void {
    if ($("prompt-mode").classList.contains("running")) {
      this.#stops++;
      this.#engine.stop();
      this.#screen.say("role-e", "error: interrupted; the bindings are as they were before this input");
    } else {
      this.text = "";
      this.#history.add(this.#lines.splice(0).join("\n"));
    }
    this.#scroll();
    if (this.#state?.isPending) this.#inTurn(async () => this.#take(await this.#engine.ask("cancel")));
  }

  #recall(by: -1 | 1): boolean {
    const { doc, selection } = this.#line.view.state;
    if (doc.lineAt(selection.main.head).number !== (by < 0 ? 1 : doc.lines)) return false;
    this.text = this.#history.move(by, this.text) ?? this.text;
    this.#colour();
    return true;
  }

  #complete(): void {
    const { view } = this.#line;
    const { doc, selection } = view.state;
    this.#inTurn(async () => {
      const typed = doc.sliceString(0, selection.main.head);
      const { kept, choices } = await this.#engine.ask("complete", typed);
      const longer = kept + commonStart(choices.map((choice) => choice.replacement));
      if (view.state.doc !== doc || choices.length === 0) return;
      if (longer.length > typed.length) {
        view.dispatch({ changes: { from: 0, to: typed.length, insert: longer }, selection: { anchor: longer.length } });
      } else if (choices.length > 1) {
        this.#screen.say("role-f", choices.slice(0, 200).map((choice) => choice.display).join("  "));
        this.#scroll();
      }
    });
  }

  #hear(report: Report): void {
    if (report.kind === "download") download(report.name, report.bytes);
    if (report.kind === "progress") $("progress").textContent = report.message ?? "";
    if (report.kind !== "print" || !report.text) return;
    if (report.isCut) this.#screen.say("role-f", "(earlier output is left out)");
    this.#screen.add("printed", fromTerminal(report.text));
    this.#scroll();
  }

  #scroll(): void {
    $("terminal").scrollTop = $("terminal").scrollHeight;
  }
}

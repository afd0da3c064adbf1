// A student's interpreter, held against the book's. The editor shows the file that has `run`.

import { lineNumbers } from "@codemirror/view";
import { $, element, field, prose } from "../../../src/render/player/script/text.js";
import { type App, type Choice, described, type Mode } from "../app.ts";
import { Editor } from "../editor.ts";
import { INTERPRETERS } from "../examples.ts";
import type { Link } from "../link.ts";
import type { DroppedFile, Finding, Problem, Unpacked } from "../protocol.ts";

const PASTED = "interpreter.rkt";

export class AuditMode implements Mode {
  readonly flags = ["entry"];
  #app: App;
  #editor: Editor;
  #files: Unpacked = { main: PASTED, texts: {} };
  /** The file that the editor shows. */
  #shown = PASTED;

  constructor(app: App) {
    this.#app = app;
    this.#editor = new Editor($("interpreter-editor"), "Interpreter", lineNumbers());
    this.#editor.onEdit = (before) => {
      this.#files.texts[this.#shown] = this.#editor.text;
      app.edited(before);
    };
    $("audit-file").addEventListener("change", () => this.#showFile(field("audit-file").value));
    $("flag-entry").addEventListener("change", () => {
      app.set({ entry: field("flag-entry").value.trim() });
      this.refresh();
    });
    $("stop-audit").addEventListener("click", () => {
      app.engine.stop();
      this.#say("", "Stopped.");
    });
  }

  get text(): string {
    return this.#files.texts[this.#files.main] ?? "";
  }

  set text(text: string | undefined) {
    if (text !== this.text) this.#use({ main: PASTED, texts: { [PASTED]: text ?? "" } });
  }

  first(): Link {
    return { mode: "audit", ...INTERPRETERS[0] };
  }

  examples(): Choice[] {
    return INTERPRETERS.map(({ group, title, fields, src }) => ({ group, title, choose: () => this.#app.open({ mode: "audit", fields, src }) }));
  }

  async take(files: DroppedFile[]): Promise<void> {
    const { engine, fields } = this.#app;
    engine.abandon();
    const unpacked = await engine.ask("unpackInterpreter", fields, fields.entry ?? "run", files);
    if ("error" in unpacked) throw new Error(unpacked.error.message);
    this.#use(unpacked);
    this.#app.updateAddress();
    this.refresh();
  }

  focus(): void {
    $("choose-interpreter").focus();
  }

  #use(files: Unpacked): void {
    this.#files = files;
    $("audit-file").replaceChildren(...Object.keys(files.texts).map((path) => new Option(path, path, false, path === files.main)));
    $("audit-file").hidden = Object.keys(files.texts).length < 2;
    this.#shown = files.main;
    this.#editor.text = files.texts[files.main];
  }

  #showFile(path: string): void {
    this.#shown = path;
    this.#editor.text = this.#files.texts[path];
    this.refresh();
  }

  refresh(): void {
    const { engine, fields } = this.#app;
    field("flag-entry").value = fields.entry ?? "";
    this.#say("running", `Trying programs of \`${fields.lang ?? "letrec"}\` on it…`);
    this.#app.compute(async () => {
      this.#editor.colour(await engine.ask("colours", { lang: "scheme" }, this.#editor.text));
      const finding = await engine.ask("audit", fields, fields.entry ?? "run", this.#files);
      if ("error" in finding) this.#fail(finding.error);
      else this.#show(finding);
    }, (problem) => this.#fail(problem));
  }

  #say(state: string, sentence: string): void {
    $("audit-report").className = `panel ${state}`;
    $("finding").replaceChildren(element("p", "", ...prose(sentence)));
    $("audit-verdict").className = $("audit-verdict").textContent = "";
    this.#editor.underline(null);
  }

  #fail(problem: Problem): void {
    const { range } = problem;
    this.#say("", range?.file ? `In \`${range.file}\`, on line ${range.from[0]}:` : "");
    $("finding").append(element("p", "", ...described(problem)));
    $("audit-verdict").className = "unreadable";
    $("audit-verdict").textContent = "not audited";
    if (range?.file === this.#shown) this.#editor.underline(problem);
  }

  #show({ verdict, program, sentence }: Finding): void {
    this.#say("", program === null ? sentence : "The smallest program that it has wrong is");
    $("audit-verdict").className = verdict === "agrees" ? "right" : "wrong";
    $("audit-verdict").textContent = verdict;
    if (program === null) return;
    const button = element("button", "", "See how it should run");
    button.addEventListener("click", () => {
      this.#app.open({ mode: "trace", fields: { ...this.#app.fields, entry: "", envs: "short" }, src: program });
      this.#app.modes.trace.focus();
    });
    $("finding").append(element("pre", "", program), element("p", "", ...prose(sentence)), button);
  }
}

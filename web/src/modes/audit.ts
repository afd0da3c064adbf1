// A student's interpreter, or a class's, held against the book's or a solution. The editor shows the file that has `run`.

import { lineNumbers } from "@codemirror/view";
import { $, element, field, prose } from "../../../src/show/render/player/script/text.js";
import { type App, type Choice, described, type Mode } from "../app.ts";
import { Editor } from "../editor.ts";
import { INTERPRETERS } from "../examples.ts";
import { download } from "../files.ts";
import type { Link } from "../link.ts";
import type { Audited, DroppedFile, Finding, Problem, Unpacked } from "../protocol.ts";
import { findingsTable, VERDICTS } from "./findings.ts";

const PASTED = "interpreter.rkt";
/** The engine looks for the solution under this folder. */
const SOLUTION = "(solution)";

const box = (id: string) => $(id) as HTMLInputElement;

export class AuditMode implements Mode {
  readonly flags = ["entry"];
  #app: App;
  #editor: Editor;
  #files: Unpacked = { main: PASTED, texts: {} };
  /** The file that the editor shows. */
  #shown = PASTED;
  /** The files as they were dropped, which is how a class is audited. */
  #dropped: DroppedFile[] = [];
  #solution: DroppedFile[] = [];
  /** Whether the next files that come are the solution's. */
  #awaitsSolution = false;
  #gradebook = "";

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
    for (const id of ["flag-each", "flag-printed"]) $(id).addEventListener("change", () => this.refresh());
    for (const kind of ["click", "drop"]) {
      const aim = ({ target }: Event) => {
        // A button that opens files clicks a hidden input, which must not change the aim.
        if (!(target instanceof HTMLInputElement)) this.#awaitsSolution = target instanceof Node && $("solution").contains(target);
      };
      addEventListener(kind, aim, { capture: true });
    }
    $("drop-solution").addEventListener("click", () => ((this.#awaitsSolution = false), this.#useSolution([])));
    $("audit-gradebook").addEventListener("click", () => download("audit.csv", this.#gradebook));
    $("stop-audit").addEventListener("click", () => {
      app.engine.stop();
      this.#say("", "Stopped.");
    });
  }

  get text(): string {
    return this.#files.texts[this.#files.main] ?? "";
  }

  set text(text: string | undefined) {
    if (text !== this.text) this.#use({ main: PASTED, texts: { [PASTED]: text ?? "" } }, []);
  }

  first(): Link {
    return { mode: "audit", ...INTERPRETERS[0] };
  }

  examples(): Choice[] {
    return INTERPRETERS.map(({ group, title, fields, src }) => ({ group, title, choose: () => this.#app.open({ mode: "audit", fields, src }) }));
  }

  async take(files: DroppedFile[]): Promise<void> {
    const isSolution = this.#awaitsSolution;
    this.#awaitsSolution = false;
    if (isSolution) return this.#useSolution(files);
    this.#app.engine.abandon();
    const unpacked = await this.#app.engine.ask("unpackInterpreter", files);
    if ("error" in unpacked) throw new Error(unpacked.error.message);
    this.#use(unpacked, files);
    this.#app.updateAddress();
    this.refresh();
  }

  #useSolution(files: DroppedFile[]): void {
    this.#solution = files.map(({ path, bytes }) => ({ path: `${SOLUTION}/${path}`, bytes }));
    const names = new Set(files.map(({ path }) => path.split("/")[0]));
    $("solution-name").textContent = files.length > 0 ? `Comparing with: ${[...names].join(", ")}` : "To compare with a teacher's solution, drop it here.";
    $("drop-solution").hidden = $("printed-choice").hidden = files.length === 0;
    this.refresh();
  }

  focus(): void {
    $("choose-interpreter").focus();
  }

  #use(files: Unpacked, dropped: DroppedFile[]): void {
    [this.#files, this.#dropped] = [files, dropped];
    box("flag-each").checked = files.isClass ?? false;
    $("each-choice").hidden = dropped.length === 0;
    $("audit-file").replaceChildren(...Object.keys(files.texts).map((path) => new Option(path, path, false, path === files.main)));
    $("audit-file").hidden = Object.keys(files.texts).length < 2;
    this.#shown = files.main;
    this.#editor.text = files.texts[files.main];
  }

  #showFile(path: string): void {
    this.#shown = path;
    this.#editor.text = this.#files.texts[path];
    if (!box("flag-each").checked) this.refresh();
  }

  refresh(): void {
    const { engine, fields } = this.#app;
    field("flag-entry").value = fields.entry ?? "";
    this.#say("running", `Trying programs of ${this.#solution.length > 0 ? "the solution's language" : `\`${fields.lang ?? "letrec"}\``} on it…`);
    $("audit-class").hidden = true;
    const flags = ["each", "printed"].filter((name) => box(`flag-${name}`).checked);
    const edited = Object.entries(this.#files.texts).map(([path, text]) => ({ path, bytes: new TextEncoder().encode(text) }));
    const files = [...(flags.includes("each") ? this.#dropped : edited), ...this.#solution];
    this.#app.compute(async () => {
      this.#editor.colour(await engine.ask("colours", { lang: "scheme" }, this.#editor.text));
      engine.onReport = (report) => report.kind === "progress" && report.message && this.#say("running", `So far, it has ${report.message}.`);
      const audited = await engine.ask("audit", fields, fields.entry ?? "run", flags, files);
      if ("error" in audited) this.#fail(audited.error);
      else if (flags.includes("each")) this.#showClass(audited);
      else this.#show(audited.rows[0]);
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

  #showClass({ rows, summary, gradebook }: Audited): void {
    this.#say("", "Choose a name to read its report.");
    this.#gradebook = gradebook;
    $("audit-class").hidden = false;
    $("audit-summary").replaceChildren(...summary.map((sentence) => element("p", "", ...prose(sentence))));
    $("audit-table").replaceChildren(findingsTable(rows, (row) => this.#show(row, row.file)));
  }

  #show({ verdict, differences, sentences, conclusion, remarks }: Finding, name?: string): void {
    const lead = differences.length > 1 ? "For each form that it has wrong, the smallest program is" : "The smallest program that it has wrong is";
    this.#say("", differences.length > 0 ? lead : (conclusion ?? ""));
    $("audit-verdict").className = VERDICTS[verdict].colour;
    $("audit-verdict").textContent = VERDICTS[verdict].word;
    if (name) $("finding").prepend(element("h3", "", name));
    for (const [at, { program }] of differences.entries()) {
      $("finding").append(element("pre", "", program), element("p", "", ...prose(sentences[at])));
      // valueof itself cannot run the forms that a solution adds.
      if (this.#solution.length === 0) $("finding").append(this.#traceButton(program));
    }
    const rest = differences.length > 0 && conclusion ? [conclusion, ...remarks] : remarks;
    $("finding").append(...rest.map((remark) => element("p", "remark", ...prose(remark))));
  }

  #traceButton(program: string): HTMLElement {
    const button = element("button", "", "See how it should run");
    button.addEventListener("click", () => {
      this.#app.open({ mode: "trace", fields: { ...this.#app.fields, entry: "", envs: "short" }, src: program });
      this.#app.modes.trace.focus();
    });
    return button;
  }
}

// A derivation that is checked as it is typed, and a class's files.

import { EditorSelection } from "@codemirror/state";
import { lineNumbers, placeholder } from "@codemirror/view";
import { $, element, field, prose } from "../../../src/show/render/player/script/text.js";
import { type App, type Choice, described, type Mode } from "../app.ts";
import { Editor } from "../editor.ts";
import { Trapped } from "../engine.ts";
import { DERIVATIONS } from "../examples.ts";
import { download } from "../files.ts";
import type { Link } from "../link.ts";
import type { Checked, CheckedClass, DroppedFile, Failed, FileRow, Problem } from "../protocol.ts";
import { classTable, explanation, labels } from "./marks.ts";

/** The most steps that are explained at once. */
const EXPLAINED = 50;

export class CheckMode implements Mode {
  readonly flags = ["program", "given"];
  #app: App;
  #editor: Editor;
  #lastTerm = "";
  /** The class's files and their gradebook, if several have been dropped. */
  #files: DroppedFile[] = [];
  #gradebook = "";
  /** The settings and flags under which the class's table was made. */
  #classFields = "";

  constructor(app: App) {
    this.#app = app;
    const hint = placeholder("Type or paste a derivation here, or drop a PDF or Word file.");
    const editor = (this.#editor = new Editor($("derivation-editor"), "Derivation", lineNumbers(), hint));
    editor.onEdit = (before) => app.edited(before);
    $("insert-rho").addEventListener("click", () => editor.insert("ρ"));
    $("insert-quote").addEventListener("click", () => editor.insert("<<>>", 2));
    $("insert-term").addEventListener("click", () => {
      const start = this.text === "" || this.text.endsWith("\n") ? "" : "\n";
      const term = this.#lastTerm ? `= ${this.#lastTerm}` : "(value-of <<>> ρ)";
      editor.insert(start + term, this.#lastTerm ? 0 : 5, EditorSelection.cursor(this.text.length));
    });
    for (const name of this.flags) {
      $(`flag-${name}`).addEventListener("input", () => {
        app.set({ [name]: field(`flag-${name}`).value });
        this.refresh();
      });
    }
    $("gradebook").addEventListener("click", () => download("gradebook.csv", this.#gradebook));
  }

  get text(): string {
    return this.#editor.text;
  }

  set text(text: string | undefined) {
    this.#editor.text = text ?? "";
    $("derivation-title").textContent = "Your derivation";
  }

  first(): Link {
    return { mode: "check", ...DERIVATIONS[0] };
  }

  examples(): Choice[] {
    return DERIVATIONS.map(({ group, title, fields, src }) => ({ group, title, choose: () => this.#app.open({ mode: "check", fields, src }) }));
  }

  async take(files: DroppedFile[]): Promise<void> {
    [this.#files, this.#classFields] = [files, ""];
    this.refresh();
  }

  focus(): void {
    this.#editor.view.focus();
  }

  refresh(): void {
    const { engine, fields } = this.#app;
    for (const name of this.flags) field(`flag-${name}`).value = fields[name] ?? "";
    this.#app.compute(async () => {
      if (this.#files.length > 0 && this.#classFields !== JSON.stringify(fields)) {
        $("verdict").className = $("verdict").textContent = "";
        $("summary").textContent = "Reading the files…";
        const checked = await this.#checkFiles();
        if ("error" in checked) return this.#fail(checked.error);
        this.#classFields = JSON.stringify(fields);
        this.#showClass(checked);
      }
      const checked = await engine.ask("checkText", fields, this.text);
      if ("error" in checked) this.#fail(checked.error);
      else this.#show(checked);
    }, (problem) => this.#fail(problem));
  }

  /** A file that crashes the engine is reported as damaged, and the others are still checked. */
  async #checkFiles(): Promise<CheckedClass | Failed> {
    const { engine, fields } = this.#app;
    const damaged: string[] = [];
    for (;;) {
      let reading = "";
      engine.onReport = (report) => report.kind === "reading" && (reading = report.name);
      try {
        return await engine.ask("checkFiles", fields, this.#files, damaged);
      } catch (error) {
        if (!(error instanceof Trapped) || !reading || damaged.includes(reading)) throw error;
        damaged.push(reading);
      }
    }
  }

  #showClass({ rows, tally, gradebook }: CheckedClass): void {
    // One file is no class: its text goes into the editor.
    const isOne = rows.length === 1 && rows[0].text !== null;
    $("class").hidden = isOne;
    if (isOne) this.#files = [];
    // The editor shows what was read of the first file that has something to be said about it.
    const shown = rows.find(({ verdict, text }) => verdict !== "right" && text) ?? rows.find(({ text }) => text);
    if (shown) this.#showFile(shown);
    this.#gradebook = gradebook;
    const lines = tally.lines.filter((line) => line.trim());
    $("tally").replaceChildren(...lines.map((line) => element("li", "", line)));
    $("class-table").replaceChildren(classTable(rows, (row) => (this.#showFile(row), this.refresh())));
  }

  #showFile({ file, text }: FileRow): void {
    this.text = text ?? "";
    $("derivation-title").textContent = file;
    this.#app.updateAddress();
  }

  #show({ marks, summary, lastTerm }: Checked): void {
    const { view } = this.#editor;
    const go = (line: number) => {
      view.dispatch({ selection: { anchor: this.#editor.offsetOf([line, 0]) }, scrollIntoView: true });
      view.focus();
    };
    this.#lastTerm = lastTerm;
    this.#editor.decorate("marks", labels(marks, view));
    $("verdict").className = $("verdict").textContent = this.text.trim() ? summary.verdict : "";
    $("summary").replaceChildren(...prose(summary.lines.join(" ")));
    const faultsFirst = marks.toSorted((a, b) => Number(a.result === "right") - Number(b.result === "right"));
    $("findings").replaceChildren(...faultsFirst.flatMap((mark) => explanation(mark, () => go(mark.line))).slice(0, EXPLAINED));
  }

  #fail(problem: Problem): void {
    this.#editor.decorate("marks", []);
    $("verdict").className = $("verdict").textContent = "unreadable";
    $("summary").replaceChildren(...described(problem));
    $("findings").replaceChildren();
  }
}

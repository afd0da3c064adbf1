// Questions, and their marking. The link holds the seed and the answers, from which the engine plays the quiz again.

import { $, element, field, prose } from "../../../src/show/render/player/script/text.js";
import { columnsIn, fromTerminal } from "../ansi.ts";
import { type App, type Choice, described, type Mode } from "../app.ts";
import type { Link } from "../link.ts";
import type { Problem, Question, Quiz, QuizMark } from "../protocol.ts";

const OPTIONS = ["kind", "level", "count", "seed", "program"];

const newSeed = (): string => String(Math.floor(Math.random() * 1e6));

export class QuizMode implements Mode {
  readonly flags = [...OPTIONS, "answers"];
  text: string | undefined;
  #app: App;

  constructor(app: App) {
    this.#app = app;
    $("quiz-kind").append(...app.catalogue.kinds.map((kind) => new Option(kind)));
    for (const name of OPTIONS) $(`quiz-${name}`).addEventListener("change", () => this.#restart({ [name]: field(`quiz-${name}`).value }));
    $("new-quiz").addEventListener("click", () => (this.#restart({ seed: newSeed(), program: "" }), this.focus()));
    $("quiz-hint").addEventListener("click", () => ($("hint").hidden = false));
    $("answering").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#answer(field("answer").value);
    });
    $("answer").addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.#answer(field("answer").value);
    });
    $("quiz-skip").addEventListener("click", () => this.#answer("skip"));
  }

  /** The link has a line for each answer, so an answer's own lines are joined. */
  #answer(typed: string): void {
    const answer = typed.trim().replaceAll(/\s*\n\s*/g, " ");
    if (!answer) return;
    field("answer").value = "";
    this.#app.set({ answers: [this.#app.fields.answers, answer].filter(Boolean).join("\n") });
    this.refresh();
  }

  /** A link that has no seed gets the questions that `valueof quiz` gives without one. */
  first(): Link {
    return { mode: "quiz", fields: document.body.dataset.mode ? { seed: newSeed() } : {} };
  }

  examples(): Choice[] {
    return [];
  }

  take(): Promise<void> {
    return Promise.reject(new Error("A quiz takes no files."));
  }

  focus(): void {
    $("answer").focus();
  }

  #restart(change: Record<string, string>): void {
    this.#app.set({ ...change, answers: "" });
    this.refresh();
  }

  refresh(): void {
    const { engine, fields } = this.#app;
    for (const name of OPTIONS) field(`quiz-${name}`).value = fields[name] ?? "";
    const options = OPTIONS.filter((name) => fields[name]).map((name) => `--${name} ${fields[name]}`).join(" ");
    const fail = (problem: Problem) => {
      $("questions").replaceChildren(element("li", "panel", ...described(problem)));
      $("answering").hidden = true;
    };
    this.#app.compute(async () => {
      const columns = Math.min(columnsIn($("questions"), $("questions").clientWidth - 40), 72);
      const quiz = await engine.ask("quiz", fields, options, fields.answers ?? "", columns);
      if ("error" in quiz) fail(quiz.error);
      else this.#show(quiz);
    }, fail);
  }

  #show({ questions, asking, score }: Quiz): void {
    const wasAnswering = $("answering").contains(document.activeElement);
    $("questions").replaceChildren(...questions.map((question, at) => this.#question(question, at + 1)));
    $("score").textContent = score.answered ? `${asking ? "Score" : "Final score"}: ${score.right} of ${score.answered}` : "";
    $("answering").hidden = !asking;
    $("answer-label").textContent = asking?.label ?? "";
    $("hint").replaceChildren(...prose(asking?.hint ?? ""));
    $("hint").hidden = true;
    $("quiz-mode").scrollTop = $("quiz-mode").scrollHeight;
    if (wasAnswering) $(asking ? "answer" : "new-quiz").focus();
    const latest = questions.flatMap((question) => question.marks).at(-1);
    $("quiz-status").textContent = latest && latest.result !== "skipped" ? `${latest.typed} is ${latest.result}.` : "";
  }

  #question({ text, figure, marks }: Question, number: number): HTMLElement {
    const heading = element("h2", "", element("b", "", `${number}.`), " ", ...prose(text));
    return element("li", "panel", heading, element("pre", "", fromTerminal(figure)), ...marks.map((mark) => this.#mark(mark)));
  }

  #mark({ typed, label, result, answer, explanation, wanted, review }: QuizMark): HTMLElement {
    const key = answer === "no type" ? "it has no type" : `it is \`${answer}\``;
    const said = {
      right: "Right.",
      wrong: `No: ${key}.`,
      skipped: `Skipped: ${key}.`,
      unmatched: `Ours is \`${answer}\`.`,
      unreadable: `That cannot be read. Write ${wanted}.`,
    }[result];
    const mark = element("div", `finding ${result}`, element("h3", "", element("b", "", ...prose(said))));
    if (result !== "skipped") mark.append(element("p", "", label === "answer" ? "You wrote " : `For ${label}, you wrote `, element("code", "", typed), "."));
    if (explanation) mark.append(element("p", "", ...prose(explanation)));
    if ((result === "wrong" || result === "skipped") && review && answer !== "no type") {
      const button = element("button", "", "Step through this program");
      button.addEventListener("click", () => {
        this.#app.open({ mode: "trace", fields: { ...review.settings, envs: "short" }, src: review.program });
        this.#app.modes.trace.focus();
      });
      mark.append(button);
    }
    return mark;
  }
}

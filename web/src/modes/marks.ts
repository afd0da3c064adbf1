// The checker's findings as elements: beside each line, in full, and as a class's table.

import type { Range } from "@codemirror/state";
import { Decoration, type EditorView, WidgetType } from "@codemirror/view";
import { element, prose } from "../../../src/show/render/player/script/text.js";
import type { FileRow, Mark } from "../protocol.ts";

class Label extends WidgetType {
  readonly mark: Mark;

  constructor(mark: Mark) {
    super();
    this.mark = mark;
  }

  override eq(other: Label): boolean {
    return other.mark.lines[0] === this.mark.lines[0];
  }

  override toDOM(): HTMLElement {
    return element("span", `label ${this.mark.result}`, ...prose(this.mark.lines[0]));
  }
}

/** A tick or a cross at the end of each step's first line. */
export function labels(marks: Mark[], { state: { doc } }: EditorView): Range<Decoration>[] {
  return marks.filter(({ line }) => line >= 1 && line <= doc.lines).flatMap((mark) => {
    const { from, to } = doc.line(mark.line);
    return [Decoration.line({ class: `is-${mark.result}` }).range(from), Decoration.widget({ widget: new Label(mark), side: 1 }).range(to)];
  });
}

/** What there is to say of a step, if there is anything. `go` moves the cursor to its line. */
export function explanation(mark: Mark, go: () => void): HTMLElement[] {
  if (!mark.message && !mark.notes) return [];
  const place = element("button", "", `Line ${mark.line}`);
  place.addEventListener("click", go);
  const term = (title: string, text?: string) => (text ? [element("dt", "", title), element("dd", "", text)] : []);
  const terms = [...term("You wrote", mark.wrote), ...term("Expected", mark.expected)];
  const sentences = [...(mark.explanation ? [mark.explanation] : []), ...(mark.notes ?? []).map((note) => `Note: ${note}.`)];
  return [element(
    "li", `finding ${mark.result}`,
    element("h3", "", place, " ", ...prose(mark.message ?? "right")),
    ...(terms.length > 0 ? [element("dl", "", ...terms)] : []),
    ...sentences.map((sentence) => element("p", "", ...prose(sentence))),
  )];
}

export function classTable(rows: FileRow[], open: (row: FileRow) => void): HTMLElement {
  const row = (own: FileRow) => {
    const { file, verdict, line, place, mistake, reason, inferred, text } = own;
    const name = element(text === null ? "span" : "button", "", file);
    name.addEventListener("click", () => text !== null && open(own));
    const why = reason ?? mistake ?? (inferred ? `taking ${inferred}` : "");
    const cells = [name, element("b", verdict, verdict), place ?? (line ? `line ${line}` : ""), why];
    return element("tr", "", ...cells.map((cell) => element("td", "", cell)));
  };
  const head = element("tr", "", ...["File", "Verdict", "Where", "Why"].map((title) => element("th", "", title)));
  return element("table", "", element("thead", "", head), element("tbody", "", ...rows.map(row)));
}

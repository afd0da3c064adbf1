// The editor. It parses nothing: the engine says what to colour and what to mark.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { Annotation, EditorState, type Extension, type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap } from "@codemirror/view";
import type { Colour, Position, Problem } from "./protocol.ts";

const LAYERS = ["focus", "problem", "colours", "marks"] as const;
type Layer = (typeof LAYERS)[number];

const decorate = StateEffect.define<{ layer: Layer; decorations: DecorationSet }>();
const byThePage = Annotation.define<boolean>();

/** Decorations move with the text until the engine sends new ones. */
const layerOf = (layer: Layer): Extension =>
  StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(decorations, change) {
      const newest = change.effects.findLast((effect) => effect.is(decorate) && effect.value.layer === layer);
      return newest?.is(decorate) ? newest.value.decorations : decorations.map(change.changes);
    },
    provide: (own) => EditorView.decorations.from(own),
  });

export class Editor {
  readonly view: EditorView;
  /** It is called after the person has changed the text, with what the text was before. */
  onEdit: (before: string) => void = () => {};

  constructor(parent: Element, label: string, ...extensions: Extension[]) {
    const listener = EditorView.updateListener.of(({ docChanged, transactions, startState }) => {
      if (docChanged && !transactions.some((change) => change.annotation(byThePage))) this.onEdit(startState.doc.toString());
    });
    const all = [
      extensions, history(), keymap.of([...defaultKeymap, ...historyKeymap]), bracketMatching(), LAYERS.map(layerOf),
      EditorView.lineWrapping, EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }), listener,
    ];
    this.view = new EditorView({ parent, state: EditorState.create({ extensions: all }) });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Replaces the text. The person can undo that. */
  set text(text: string) {
    if (text === this.text) return;
    const effects = LAYERS.map((layer) => decorate.of({ layer, decorations: Decoration.none }));
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text }, effects, annotations: byThePage.of(true) });
  }

  offsetOf([line, column]: Position): number {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    return Math.min(from + column, to);
  }

  decorate(layer: Layer, ranges: Range<Decoration>[]): void {
    this.view.dispatch({ effects: decorate.of({ layer, decorations: Decoration.set(ranges, true) }) });
  }

  colour(colours: Colour[]): void {
    const fitting = colours.filter(([from, to]) => from < to && to <= this.view.state.doc.length);
    this.decorate("colours", fitting.map(([from, to, role]) => Decoration.mark({ class: `role-${role}` }).range(from, to)));
  }

  /** Underlines the place of `problem`. One at the end of the text is shown on the last character. */
  underline(problem: Problem | null): void {
    const ranges = [];
    if (problem?.range && this.view.state.doc.length > 0) {
      const to = Math.max(this.offsetOf(problem.range.to), 1);
      const from = Math.min(this.offsetOf(problem.range.from), to - 1);
      ranges.push(Decoration.mark({ class: "problem", attributes: { title: problem.message } }).range(from, to));
    }
    this.decorate("problem", ranges);
  }

  /** Scrolls the editor, and not the page, until `offset` can be seen. */
  reveal(offset: number): void {
    const { scrollDOM } = this.view;
    const { top, bottom } = this.view.lineBlockAt(offset);
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
  }

  /** Types `text` for the person, and leaves the cursor `back` characters before its end. */
  insert(text: string, back = 0, at = this.view.state.selection.main): void {
    const selection = { anchor: at.from + text.length - back };
    this.view.dispatch({ changes: { from: at.from, to: at.to, insert: text }, selection, scrollIntoView: true });
    this.view.focus();
  }
}

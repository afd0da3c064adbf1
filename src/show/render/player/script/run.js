// The data of a run, as `data.rs` writes them. A number that stands for a text is a position in `pool`.

/** @typedef {(string | [start: number, count: number])[]} Pieces */
/** @typedef {[source: number, start: number, end: number]} Focus */

/**
 * @typedef {object} Step
 * @property {Pieces[]} term The term, and its line breaks at each width.
 * @property {Pieces[]} [state] The diagram's parts, what is pending, and the parts with the dead frames.
 * @property {[depth: number, current: number, isPartial: number, currentAmongAll: number]} [at]
 * @property {Focus} [focus]
 * @property {number} [number] The machine's number for the step, if that is not its position.
 * @property {number} [rule]
 * @property {number} [says]
 * @property {number[]} [notes]
 * @property {number} [cards]
 * @property {number} [long]
 * @property {string} [lead]
 * @property {number} [level] Its depth in an outline.
 * @property {number} [thread]
 * @property {number} [to] The least depth that it returned a value to.
 * @property {number} [printed] How much of the output has been printed.
 * @property {string} [value]
 */

/**
 * @typedef {object} RunData
 * @property {Step[]} steps
 * @property {string[]} pool
 * @property {number} whole One step in this many is stored in full.
 * @property {number[]} widths
 * @property {[Size, Size]} sizes The diagram without its dead frames, and with them.
 * @property {"threads" | "classes" | "inference" | null} panel
 * @property {[file: string | null, line: number, text: string][]} sources
 * @property {{ isCut: boolean, lines: string[], focus: Focus | null } | null} ending
 * @property {string[]} preamble
 * @property {string} title
 * @property {string} partial
 * @property {string} output
 */

/** @typedef {[width: number, height: number]} Size */
/** @typedef {{ term: string, breaks: string[], parts: number[], pending: number[], allParts: number[] }} Texts */

/** @param {string} [text] */
export const numbersIn = (text) => (text ? text.split(" ").map(Number) : []);

/**
 * A text is stored as its own words, and as ranges of words of the text before it or of itself.
 * @param {string} old
 * @param {Pieces} pieces
 */
function rebuilt(old, pieces) {
  /** @type {(text: string) => string[]} */
  const split = (text) => text.match(/[^ \]]*[ \]]|[^ \]]+/g) ?? [];
  const known = split(old);
  const first = known.length;
  for (const piece of pieces) {
    if (Array.isArray(piece)) for (let word = 0; word < piece[1]; word++) known.push(known[piece[0] + word]);
    else for (const word of split(piece)) known.push(word);
  }
  return known.slice(first).join("");
}

export class Run {
  /** @type {Map<number, string[]>} */
  #recent = new Map();

  /** @param {RunData} data */
  constructor(data) {
    this.data = data;
    this.steps = data.steps;
    this.last = data.steps.length - 1;
  }

  /** @param {number} [number] */
  text(number) {
    return number === undefined ? "" : this.data.pool[number];
  }

  /** @param {number} index */
  numberOf(index) {
    return this.steps[index].number ?? index;
  }

  /** The position of the first step that has this number or a later one. @param {number} number */
  indexOf(number) {
    const found = this.steps.findIndex((_, index) => this.numberOf(index) >= number);
    return found < 0 ? this.last : found;
  }

  /** @type {(index: number) => string[]} */
  #rebuild(index) {
    const known = this.#recent.get(index);
    if (known) return known;
    const before = index % this.data.whole ? this.#rebuild(index - 1) : [];
    const { term, state = [] } = this.steps[index];
    const texts = [...term, ...state].map((pieces, kind) => rebuilt(before[kind] ?? "", pieces));
    if (this.#recent.size > 3 * this.data.whole) this.#recent.clear();
    this.#recent.set(index, texts);
    return texts;
  }

  /** @type {(index: number) => Texts} */
  textsAt(index) {
    const [term, wide, narrow, parts, pending, allParts] = this.#rebuild(index);
    return { term, breaks: [wide, narrow], parts: numbersIn(parts), pending: numbersIn(pending), allParts: numbersIn(allParts) };
  }

  /** The value, the type or the error that is known at this step, in words. @param {number} index */
  endingAt(index) {
    const { ending } = this.data;
    if (index === this.last && ending) return (ending.isCut ? "Cut short: " : "Error: ") + ending.lines.join("\n");
    const { value, at } = this.steps[index];
    return value === undefined ? "" : `${at ? "Value" : "Type"}: ${value}`;
  }

  /** The step at which the expression at hand has its value. @param {number} index */
  over(index) {
    const { level, thread, at } = this.steps[index];
    /** @param {Step} step */
    const isDone = (step) => (level === undefined ? !at || (step.to ?? Infinity) <= at[0] : (step.level ?? Infinity) <= level);
    const found = this.steps.findIndex((step, later) => later > index && step.thread === thread && isDone(step));
    return found < 0 ? this.last : found;
  }

  /** The next step that has another current frame, or that changes a frame or a cell. @param {number} index */
  nextEnvironment(index) {
    const { parts } = this.textsAt(index);
    /** @param {number} at */
    const current = (at) => this.textsAt(at).parts[this.steps[at].at?.[1] ?? 0];
    /** @param {number} part */
    const isNewBox = (part) => !parts.includes(part) && this.text(part).startsWith("<g class='box");
    for (let later = index + 1; later < this.last; later++) {
      if (current(later) !== current(index) || this.textsAt(later).parts.some(isNewBox)) return later;
    }
    return this.last;
  }
}

// Elements and styled text. A user's text only ever becomes text nodes.

/** @typedef {[className: string, text: string]} Span */

/**
 * The element with this id. Each that is asked for is in the page.
 * @param {string} id
 */
export const $ = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ ($(id));

/** The page's type size, in pixels. */
export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * "§ko" starts a span with a role and an emphasis, and "§§" is the sign itself.
 * @param {string} styled
 * @returns {Span[]}
 */
export function spansOf(styled) {
  const found = styled.matchAll(/§([a-z])([a-z])((?:[^§]|§§)*)/g);
  const spans = Array.from(found, ([, role, mark, text]) => [`role-${role} mark-${mark}`, text.replaceAll("§§", "§")]);
  /** @type {Span[]} */
  const trimmed = [];
  for (const [position, [className, text]] of spans.entries()) {
    // The space after a highlighted part is no part of it.
    const end = spans[position + 1]?.[0].at(-1) === className.at(-1) ? text.length : text.trimEnd().length;
    trimmed.push([className, text.slice(0, end)], ["", text.slice(end)]);
  }
  return trimmed.filter((span) => span[1]);
}

/** @param {Span[]} spans */
export const plainText = (spans) => spans.map((span) => span[1]).join("");

/**
 * For each line but the last, its length and the indent of the next.
 * @param {string} breaks
 */
export const linesOf = (breaks) => (breaks ? breaks.split(" ").map((line) => line.split(",").map(Number)) : []);

/**
 * Breaks are drawn by the style sheet, so that an element's text is the term on one line.
 * @param {Span[]} spans
 */
export function drawn(spans, breaks = "") {
  const lines = linesOf(breaks);
  const parts = document.createDocumentFragment();
  let line = 0;
  let left = lines[0]?.[0] ?? Infinity;
  for (let [className, text] of spans) {
    while (left < text.length) {
      const end = element("span", "break");
      end.dataset.indent = " ".repeat(lines[line][1]);
      parts.append(element("span", className, text.slice(0, left)), end);
      text = text.slice(left);
      left = lines[++line]?.[0] ?? Infinity;
    }
    left -= text.length;
    parts.append(element("span", className, text));
  }
  return parts;
}

/**
 * @param {string} styled
 * @param {"div" | "li"} [tag]
 */
export const styledLine = (styled, tag = "div") => element(tag, "", drawn(spansOf(styled)));

/**
 * A sentence, with what stands between backquotes set as code.
 * @param {string} text
 */
export const prose = (text) => text.split("`").map((piece, position) => (position % 2 ? element("code", "", piece) : piece));

/**
 * Scrolls `box`, and not the page, until `part` is in it, `share` of the way down.
 * @param {Element} box
 * @param {Element | null} part
 */
export function bringIn(box, part, share = 1 / 3) {
  if (!part) return;
  const [outer, inner] = [box.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top || inner.top + Math.min(inner.height, outer.height / 2) > outer.bottom) {
    box.scrollTop += inner.top - outer.top - outer.height * share;
  }
}

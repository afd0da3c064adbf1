// A terminal's text as elements. The engine has already escaped any control character of a user's.

import { element } from "../../src/show/render/player/script/text.js";

const CLASSES: Record<string, string | undefined> = {
  1: "role-h", 2: "role-f", 31: "role-e", 32: "role-s", 35: "role-k", 36: "role-n",
};

export function fromTerminal(text: string): DocumentFragment {
  const parts = document.createDocumentFragment();
  const [first, ...pieces] = text.split("\u001b[");
  parts.append(first);
  for (const piece of pieces) {
    const end = piece.indexOf("m");
    const classes = piece.slice(0, end).split(";").map((code) => CLASSES[code] ?? "").join(" ").trim();
    parts.append(classes ? element("span", classes, piece.slice(end + 1)) : piece.slice(end + 1));
  }
  return parts;
}

/** How many characters of `box`'s type fit in `width` pixels. */
export const columnsIn = (box: Element, width: number): number =>
  Math.max(20, Math.floor(width / (0.605 * parseFloat(getComputedStyle(box).fontSize))));

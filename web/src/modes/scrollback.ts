// What the prompt has shown so far. The oldest makes way, so that endless output cannot fill the page.

import { $, element } from "../../../src/show/render/player/script/text.js";

const MOST_CHARACTERS = 600_000;

export class Scrollback {
  #characters = 0;

  add(className: string, ...parts: (Node | string)[]): HTMLElement {
    const block = element("span", className, ...parts);
    $("screen").append(block);
    this.#characters += block.textContent.length;
    while (this.#characters > MOST_CHARACTERS && $("screen").firstChild !== block) {
      this.#characters -= $("screen").firstChild?.textContent?.length ?? 0;
      $("screen").firstChild?.remove();
    }
    return block;
  }

  /** Adds a line of the page's own, which starts a new line if the output has not ended one. */
  say(className: string, ...parts: (Node | string)[]): HTMLElement {
    const isAtStart = $("screen").lastChild?.textContent?.endsWith("\n") ?? true;
    return this.add(className, isAtStart ? "" : "\n", ...parts, "\n");
  }

  clear(): void {
    $("screen").replaceChildren();
    this.#characters = 0;
  }
}

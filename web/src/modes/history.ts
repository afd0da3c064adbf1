// The prompt's earlier inputs, which the arrow keys go through.

import { store, stored } from "../storage.ts";

const MOST = 500;

export class History {
  #entries = stored("history") ?? [];
  #at = this.#entries.length;
  /** What was being typed when the person went back. */
  #unsent = "";

  add(entry: string): void {
    if (entry.trim() && entry !== this.#entries.at(-1)) {
      this.#entries = [...this.#entries, entry.trimEnd()].slice(-MOST);
      store("history", this.#entries);
    }
    this.#at = this.#entries.length;
  }

  /** The entry before or after this one, if there is one. `typed` is what the line holds now. */
  move(by: -1 | 1, typed: string): string | undefined {
    if (this.#at + by < 0 || this.#at + by > this.#entries.length) return undefined;
    if (this.#at === this.#entries.length) this.#unsent = typed;
    this.#at += by;
    return this.#entries[this.#at] ?? this.#unsent;
  }
}

// What the modes share: the state that the address holds, the engine, and the bar of notices.

import { setAddress } from "../../src/show/render/player/script/address.js";
import { $, element, prose } from "../../src/show/render/player/script/text.js";
import { whileBusy } from "./busy.ts";
import { Engine, Stopped, TRAPPED, Trapped } from "./engine.ts";
import { type Link, type ModeName, writeLink } from "./link.ts";
import type { Catalogue, DroppedFile, Fields, Problem } from "./protocol.ts";
import { keepDraft } from "./storage.ts";

/** Something in the menu of examples. */
export type Choice = { group: string; title: string; choose(): void };

export interface Mode {
  /** The fields of a link that are this mode's own. */
  readonly flags: string[];
  /** Its text, if it has any. */
  text: string | undefined;
  /** What it opens with when there is no link and no draft. */
  first(language: string | undefined): Link;
  /** Works out what to show, from the text and the fields. */
  refresh(): void;
  examples(): Choice[];
  take(files: DroppedFile[]): Promise<void>;
  focus(): void;
}

export class App {
  mode: ModeName = "trace";
  /** The settings that differ from the usual ones, and the current mode's flags. */
  fields: Fields = {};
  /** While a damaged link is being reported, the address stays as it came. */
  keepsAddress = false;
  modes = {} as Record<ModeName, Mode>;
  /** Shows a link's mode, fields and text. `main.ts` provides it. */
  open: (link: Link) => void = () => {};
  onFieldsChange: () => void = () => {};
  #addresses = 0;

  readonly module: WebAssembly.Module;
  /** It does every job but those of the prompt's session. */
  readonly engine: Engine;
  readonly catalogue: Catalogue;

  constructor(module: WebAssembly.Module, engine: Engine, catalogue: Catalogue) {
    [this.module, this.engine, this.catalogue] = [module, engine, catalogue];
  }

  get link(): Link {
    return { mode: this.mode, fields: this.fields, src: this.modes[this.mode].text };
  }

  /** Changes fields. One that is empty or has its usual value is left out of the address. */
  set(changes: Fields): void {
    const isUsual = (name: string, value: string) =>
      value === "" || this.catalogue.settings.some((setting) => setting.name === name && setting.usual === value);
    const all = Object.entries({ ...this.fields, ...changes });
    this.fields = Object.fromEntries(all.filter(([name, value]) => !isUsual(name, value)));
    this.onFieldsChange();
    this.updateAddress();
  }

  updateAddress(): void {
    const number = ++this.#addresses;
    void whileBusy(async () => {
      const hash = await writeLink(this.link);
      if (number === this.#addresses && !this.keepsAddress) setAddress(hash);
    });
  }

  /** The person has changed the current mode's text, which was `before`. */
  edited(before: string): void {
    const { src = "" } = this.link;
    if (src.trim()) keepDraft({ ...this.link, src }, before);
    this.keepsAddress = false;
    this.updateAddress();
    this.modes[this.mode].refresh();
  }

  /** Does `work` in place of whatever the engine was doing. `failed` is told if the engine crashes. */
  compute(work: () => Promise<void>, failed: (problem: Problem) => void): void {
    this.engine.abandon();
    void whileBusy(async () => {
      try {
        await work();
      } catch (error) {
        if (error instanceof Trapped) failed({ message: TRAPPED, details: [], range: null });
        else if (!(error instanceof Stopped)) throw error;
      }
    });
  }

  /** Shows a sentence above the page, with a button if there is something to do about it. */
  notify(sentence: string, action?: { title: string; perform(): void }): void {
    const button = action ? [element("button", "", action.title)] : [];
    button[0]?.addEventListener("click", () => action?.perform());
    $("notice-text").replaceChildren(...prose(sentence), " ", ...button);
    $("notice").hidden = !sentence;
  }
}

/** A problem's message, and under it its notes and its hint. */
export function described({ message, details }: Problem): (Node | string)[] {
  return [element("b", "", ...prose(message)), ...details.map((detail) => element("span", "detail", " ", ...prose(detail)))];
}

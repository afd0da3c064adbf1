// The bar at the top: languages, examples, the other settings, the type size and the link.

import { $, element, field } from "../../src/show/render/player/script/text.js";
import type { App, Choice } from "./app.ts";
import { whileBusy } from "./busy.ts";
import { writeLink } from "./link.ts";
import type { Catalogue, Fields } from "./protocol.ts";
import { drafts, store, stored } from "./storage.ts";

/** These concern only a terminal. The prompt still has them under `:set`. */
const NOT_IN_MENU = ["lang", "format", "width", "color"];

function grouped(items: { group: string; option: HTMLOptionElement }[]): HTMLOptGroupElement[] {
  const groups = new Map<string, HTMLOptGroupElement>();
  for (const { group, option } of items) {
    if (!groups.has(group)) groups.set(group, Object.assign(element("optgroup", ""), { label: group }));
    groups.get(group)?.append(option);
  }
  return [...groups.values()];
}

function control({ name, about, words, values }: Catalogue["settings"][number]): HTMLElement {
  const input = words ? element("select", "", ...words.map((word) => new Option(word))) : Object.assign(element("input", ""), { type: "text", title: values });
  input.id = `setting-${name}`;
  return element("label", "", element("span", "", element("code", "", name), element("small", "", about)), input);
}

function startZoom(): void {
  let zoom = stored("zoom") ?? 1;
  const change = (factor: number) => {
    zoom = Math.min(2.5, Math.max(0.7, zoom * factor));
    document.documentElement.style.setProperty("--zoom", String(zoom));
    if (factor !== 1) store("zoom", zoom);
  };
  $("larger").addEventListener("click", () => change(1.125));
  $("smaller").addEventListener("click", () => change(1 / 1.125));
  change(1);
}

export class Menus {
  #app: App;
  #choices: Choice[] = [];

  /** `change` is called with settings that the person has chosen, and that the engine accepts. */
  constructor(app: App, change: (fields: Fields) => void) {
    this.#app = app;
    const { chapters, settings } = app.catalogue;
    const languages = chapters.flatMap(({ name, languages: all }) => all.map((each) => ({ group: name, option: new Option(each) })));
    $("setting-lang").append(...grouped(languages));
    for (const concern of new Set(settings.map((setting) => setting.concern))) {
      const own = settings.filter((setting) => setting.concern === concern && !NOT_IN_MENU.includes(setting.name));
      $("settings-list").append(element("fieldset", "", element("legend", "", concern), ...own.map(control)));
    }
    for (const { name } of settings) {
      document.getElementById(`setting-${name}`)?.addEventListener("change", () => this.#choose(name, change));
    }
    $("examples").addEventListener("focus", () => this.listExamples());
    $("examples").addEventListener("change", () => this.#choices[Number(field("examples").value)]?.choose());
    $("share").addEventListener("click", () => void this.#share());
    startZoom();
  }

  #choose(name: string, change: (fields: Fields) => void): void {
    const app = this.#app;
    const chosen = { [name]: field(`setting-${name}`).value.trim() };
    app.compute(async () => {
      const { error } = await app.engine.ask("validate", chosen[name] ? { ...app.fields, ...chosen } : {});
      app.notify(error ? [error.message, ...error.details].join("; ") : "");
      change(error ? {} : chosen);
    }, ({ message }) => app.notify(message));
  }

  showSettings(): void {
    for (const { name, usual } of this.#app.catalogue.settings) {
      if (document.getElementById(`setting-${name}`)) field(`setting-${name}`).value = this.#app.fields[name] ?? usual;
    }
  }

  /** The current mode's examples, and then the person's own earlier texts. */
  listExamples(): void {
    const app = this.#app;
    const own = drafts(app.mode).map((draft) => ({
      group: "Your own texts", title: draft.src.trim().replace(/\s+/g, " ").slice(0, 48), choose: () => app.open(draft),
    }));
    const chosen = this.#choices[Number(field("examples").value || -1)];
    this.#choices = [...app.modes[app.mode].examples(), ...own];
    const options = this.#choices.map(({ group, title }, at) => ({ group, option: new Option(title, String(at), false, title === chosen?.title) }));
    $("examples").replaceChildren(new Option("Examples", ""), ...grouped(options));
    $("examples").hidden = options.length === 0;
  }

  #share(): Promise<void> {
    return whileBusy(async () => {
      const address = location.href.split("#")[0] + (await writeLink(this.#app.link));
      const copied = await navigator.clipboard?.writeText(address).then(() => true, () => false);
      const where = location.protocol === "file:" ? " It names a file on this computer, so others need the page on a site." : "";
      this.#app.notify((copied ? "A link to this moment has been copied." : "The address of this page is a link to this moment.") + where);
    });
  }
}

// Starts the engine, and opens what the address holds.

import { $ } from "../../src/show/render/player/script/text.js";
import { App } from "./app.ts";
import { whileBusy } from "./busy.ts";
import { compileEngine, Engine, Stopped } from "./engine.ts";
import { onFiles } from "./files.ts";
import { BadLink, damaged, type Link, type ModeName, MODES, readLink } from "./link.ts";
import { Menus } from "./menus.ts";
import { AuditMode } from "./modes/audit.ts";
import { CheckMode } from "./modes/check.ts";
import { PromptMode } from "./modes/prompt.ts";
import { QuizMode } from "./modes/quiz.ts";
import { TraceMode } from "./modes/trace.ts";
import type { Fields } from "./protocol.ts";
import { drafts } from "./storage.ts";

/** How each mode was left, so that it is the same on coming back. */
const left = new Map<ModeName, Link>();

function show(app: App, menus: Menus, { mode, fields, src }: Link): void {
  if (document.body.dataset.mode && mode !== app.mode) left.set(app.mode, app.link);
  document.body.dataset.mode = app.mode = mode;
  document.body.classList.toggle("embedded", mode === "trace" && fields.embed === "1");
  for (const name of MODES) {
    $(`${name}-mode`).hidden = name !== mode;
    $(`to-${name}`).ariaCurrent = name === mode ? "page" : null;
  }
  [app.fields, app.keepsAddress] = [{}, false];
  app.modes[mode].text = src;
  app.notify("");
  app.set(fields);
  menus.listExamples();
  app.modes[mode].refresh();
}

/** A link with no text opens the person's own, or else the mode's first example. */
function completed(app: App, link: Link): Link {
  if (link.src !== undefined) return link;
  const own = drafts(link.mode).find(({ fields }) => !link.fields.lang || fields.lang === link.fields.lang);
  const { fields, src } = (link.fields.embed ? undefined : own) ?? app.modes[link.mode].first(link.fields.lang);
  return { mode: link.mode, fields: { ...fields, ...link.fields }, src };
}

async function followAddress(app: App): Promise<void> {
  const settings = app.catalogue.settings.map((setting) => setting.name);
  try {
    const link = await readLink(location.hash, [...settings, ...MODES.flatMap((mode) => app.modes[mode].flags)]);
    app.engine.abandon();
    const { error } = await app.engine.ask("validate", link.fields);
    if (error) throw damaged(error.message);
    app.open(completed(app, link));
    const [own] = drafts(link.mode);
    if (own && link.src !== undefined && !drafts(link.mode).some(({ src }) => src === link.src)) {
      app.notify("This text came with the link, and your own is kept.", { title: "Back to mine", perform: () => app.open(own) });
    }
  } catch (error) {
    if (error instanceof Stopped) return;
    if (!(error instanceof BadLink)) throw error;
    if (!document.body.dataset.mode) app.open(completed(app, { mode: "trace", fields: {} }));
    app.keepsAddress = true;
    app.notify(error.message);
  }
}

function changeSettings(app: App, chosen: Fields): void {
  const mode = app.modes[app.mode];
  // An example gives way to one in the new language. The person's own text never does.
  if (chosen.lang && mode instanceof TraceMode && mode.showsExample) return app.open(mode.first(chosen.lang));
  app.set(chosen);
  mode.refresh();
}

async function start(): Promise<void> {
  const module = await compileEngine();
  const engine = new Engine(module);
  const app = new App(module, engine, await engine.ask("catalogue"));
  app.modes = {
    trace: new TraceMode(app), prompt: new PromptMode(app), check: new CheckMode(app), quiz: new QuizMode(app), audit: new AuditMode(app),
  };
  const menus = new Menus(app, (chosen) => changeSettings(app, chosen));
  app.open = (link) => show(app, menus, link);
  app.onFieldsChange = () => menus.showSettings();
  for (const mode of MODES) {
    $(`to-${mode}`).addEventListener("click", () => {
      if (mode !== app.mode) app.open(left.get(mode) ?? completed(app, { mode, fields: {} }));
      app.modes[mode].focus();
    });
  }
  $("dismiss").addEventListener("click", () => {
    app.notify("");
    app.keepsAddress = false;
    app.updateAddress();
  });
  onFiles((files) => {
    const taken = whileBusy(async () => app.modes[app.mode].take(await files));
    taken.catch((error: unknown) => app.notify(error instanceof Error ? error.message : String(error)));
  });
  addEventListener("hashchange", () => void whileBusy(() => followAddress(app)));
  await followAddress(app);
  // A page in a frame must not take the keyboard from the page around it.
  if (window === top) app.modes[app.mode].focus();
}

whileBusy(start).catch((error: unknown) => {
  $("notice-text").textContent = `valueof cannot start in this browser: ${String(error)}`;
  $("notice").hidden = false;
});

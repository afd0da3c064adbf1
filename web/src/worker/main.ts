// The worker: it holds the engine, and does one job at a time.

import * as engine from "../../dist/engine/valueof.js";
import type { DroppedFile, Jobs, ToWorker } from "../protocol.ts";
import { send } from "./host.ts";

const PAGE_BYTES = 65_536;
/** An engine with more memory than this is replaced when it can be, since memory never shrinks. */
const BLOATED_BYTES = 256 << 20;
/** The jobs that may change the prompt's session. */
const CHANGES_SESSION: (keyof Jobs)[] = ["configure", "enter", "cancel", "addFiles"];

let memory: WebAssembly.Memory;
let promptFiles: engine.Files;
let prompt: engine.Prompt;

const { stringify, parse } = JSON;

function withFiles(dropped: DroppedFile[], job: (files: engine.Files) => string): string {
  const files = new engine.Files();
  for (const { path, bytes } of dropped) files.add(path, bytes);
  const answer = job(files);
  files.free();
  return answer;
}

const jobs: Jobs = {
  catalogue: () => parse(engine.catalogue()),
  validate: (fields) => parse(engine.validate(stringify(fields))),
  colours: (fields, text) => parse(engine.colours(stringify({ lang: fields.lang }), text)),
  openProgram: ({ path, bytes }) => parse(engine.open_program(path, bytes)),
  trace: (fields, program) => parse(engine.trace(stringify(fields), program)),
  value: (fields, program) => parse(engine.value(stringify(fields), program)),
  checkText: (fields, text) => parse(engine.check_text(stringify(fields), fields.program ?? "", fields.given ?? "", text)),
  checkFiles: (fields, dropped, damaged) =>
    parse(withFiles(dropped, (files) => engine.check_files(stringify(fields), fields.program ?? "", fields.given ?? "", files, damaged.join("\n")))),
  quiz: (fields, options, answers, columns) => parse(engine.quiz(stringify(fields), options, answers, columns)),
  unpackInterpreter: (dropped) => parse(withFiles(dropped, engine.unpack_interpreter)),
  audit: (fields, entry, flags, dropped) => parse(withFiles(dropped, (files) => engine.audit(stringify(fields), entry, flags.join(" "), files))),
  configure: (fields) => parse(prompt.configure(stringify(fields))),
  enter: (text, columns, rows) => parse(prompt.enter(text, columns, rows)),
  cancel: () => parse(prompt.cancel()),
  addFiles(dropped) {
    for (const { path, bytes } of dropped) promptFiles.add(path, bytes);
    return null;
  },
  complete: (line) => parse(prompt.complete(line)),
};

/**
 * Between jobs, all of the engine's state is in its memory. Every engine makes the prompt first, and
 * so at the same address. A copy of an earlier engine's memory therefore brings its session back.
 */
function start(module: WebAssembly.Module, earlier: ArrayBuffer | null): void {
  memory = engine.initSync({ module }).memory;
  promptFiles = new engine.Files();
  prompt = new engine.Prompt(promptFiles);
  if (!earlier) return;
  memory.grow((earlier.byteLength - memory.buffer.byteLength) / PAGE_BYTES);
  new Uint8Array(memory.buffer).set(new Uint8Array(earlier));
}

function perform(name: keyof Jobs, parameters: unknown[]): void {
  const answer: unknown = Reflect.apply(jobs[name], undefined, parameters);
  const isBloated = memory.buffer.byteLength > BLOATED_BYTES;
  // An input that has taken much memory and then reached a limit is undone, which gives the memory back.
  const hasRunOut = isBloated && name === "enter" && prompt.has_reached_limit;
  const keeps = CHANGES_SESSION.includes(name) && !hasRunOut;
  const copy = keeps ? memory.buffer.slice(0) : null;
  const isNeeded = keeps || name === "complete";
  send({ kind: "done", answer, memory: copy, isBloated: isBloated && !isNeeded }, copy ? [copy] : []);
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  try {
    if (data.kind === "start") start(data.module, data.memory);
    else perform(data.name, data.parameters);
  } catch (error) {
    send({ kind: "trap", message: String(error) });
  }
});

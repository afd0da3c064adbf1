// What the engine calls while it works: see `src/web/host.rs`.

import type { FromWorker } from "../protocol.ts";

/** Output goes to the page this often, and only its end if there is too much to read. */
const BATCH_MS = 60;
const BATCH_LENGTH = 400_000;

let printed = "";
let isCut = false;
let sentAt = 0;

export function send(message: FromWorker, transfer: Transferable[] = []): void {
  if (printed) postMessage({ kind: "print", text: printed, isCut } satisfies FromWorker);
  [printed, isCut, sentAt] = ["", false, Date.now()];
  postMessage(message, { transfer });
}

export function now(): number {
  const time = Date.now();
  // A long run asks for the time often, so what it has printed never waits for long.
  if (printed && time - sentAt > BATCH_MS) send({ kind: "print", text: "", isCut: false });
  return time;
}

export function print(text: string): void {
  printed += text;
  if (printed.length > 2 * BATCH_LENGTH) [printed, isCut] = [printed.slice(-BATCH_LENGTH), true];
}

export const progress = (message: string | undefined): void => send({ kind: "progress", message });
export const download = (name: string, bytes: Uint8Array): void => send({ kind: "download", name, bytes: bytes.slice() });
export const reading = (name: string): void => send({ kind: "reading", name });

// Links. A link is stored data: every later release must open one of version 1.

import { fromBase64, toBase64, transformed } from "./bytes.ts";
import type { Fields } from "./protocol.ts";

export const MODES = ["trace", "prompt", "check", "quiz", "audit"] as const;
export type ModeName = (typeof MODES)[number];

/** `fields` has the settings and the flags. `src` is missing if the link has no text. */
export type Link = { mode: ModeName; fields: Fields; src?: string };

/** Text that would take more of the address than this is deflated. */
const LONG = 2_000;
const SOURCE_BYTES = 16 << 20;

/** Its message is a sentence for the reader. */
export class BadLink extends Error {}

export const damaged = (why: string): BadLink => new BadLink(`This link is damaged: ${why}. It may have been cut short when it was copied.`);

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw damaged("a `%` in it stands for no character");
  }
}

/** We write raw deflate, and also read it with zlib's header, which most libraries add. */
async function inflated(text: string): Promise<string> {
  for (const format of ["deflate-raw", "deflate"] as const) {
    try {
      const bytes = fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
      return new TextDecoder("utf-8", { fatal: true }).decode(await transformed(bytes, new DecompressionStream(format), SOURCE_BYTES));
    } catch {
      // The other format may read it.
    }
  }
  throw damaged("its text cannot be unpacked, or is over 16 MiB");
}

/** Keeps only the fields that are `known`. */
export async function readLink(hash: string, known: string[]): Promise<Link> {
  const all = new Map<string, string>();
  for (const part of hash.replace(/^#/, "").split("&")) {
    const [name, ...value] = part.split("=");
    all.set(name, value.join("="));
  }
  const get = (name: string) => (all.has(name) ? decoded(all.get(name) ?? "") : undefined);
  const version = get("v") ?? "1";
  if (!/^[1-9]\d{0,8}$/.test(version)) throw damaged("its version is not a number");
  if (version !== "1") throw new BadLink(`This link has version ${version}, and this page reads only version 1. A later valueof will open it.`);
  const mode = MODES.find((name) => name === (get("mode") ?? "trace"));
  if (!mode) throw damaged("it names no mode that valueof has");
  if (!/^\d+$/.test(get("step") ?? "0")) throw damaged("its step is not a number");
  const fields = Object.fromEntries(known.filter((name) => all.has(name)).map((name) => [name, get(name) ?? ""]));
  const packed = get("z");
  return { mode, fields, src: packed === undefined ? get("src") : await inflated(packed) };
}

/** Brackets are encoded too, since mail and Markdown take a last one to end the link. */
const encoded = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(/[()'*!]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

let lastPacked = { src: "", field: "src=" };

async function textField(src: string): Promise<string> {
  if (src === lastPacked.src) return lastPacked.field;
  let field = `src=${encoded(src)}`;
  if (field.length > LONG) {
    const bytes = await transformed(new TextEncoder().encode(src), new CompressionStream("deflate-raw"));
    field = `z=${toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  }
  lastPacked = { src, field };
  return field;
}

export async function writeLink({ mode, fields, src }: Link): Promise<string> {
  const parts = Object.entries(fields).map(([name, value]) => `${name}=${encoded(value)}`);
  return [`#v=1&mode=${mode}`, ...parts, ...(src === undefined ? [] : [await textField(src)])].join("&");
}

// The page's prompt is the terminal's. `cargo build` makes the command that it is compared with.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { link } from "./page.js";
import { visit } from "./visit.js";

const COMMAND = fileURLToPath(new URL("../../target/debug/valueof", import.meta.url));
const FOLDER = new URL("../../transcripts/", import.meta.url);

visit("each built-in transcript gives the same output as in the terminal", async (you) => {
  await you.open(link({ mode: "prompt" }));
  for (const file of readdirSync(FOLDER)) {
    const input = `:examples ${file.replace(".transcript", "")}`;
    // In a pipe, a short trace keeps its old labels. So rule names at the ends of lines may differ.
    const unlabelled = (/** @type {string} */ text) => text.trimEnd().replace(/^(= .*?) +[a-z][\w?*-]*(?:(?:,| ×\d+,?) ?[\w?*-]*)*$/gm, "$1");
    const isShort = /detail[ =](brief|bindings)/.test(readFileSync(new URL(file, FOLDER), "utf8"));
    const [shown, wanted] = [await you.enter(input), execFileSync(COMMAND, { input, encoding: "utf8" }).trimEnd()];
    assert.equal(isShort ? unlabelled(shown) : shown, isShort ? unlabelled(wanted) : wanted, file);
  }
});

// The page's prompt is the terminal's. `cargo build` makes the command that it is compared with.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { COMMAND, link } from "./page.js";
import { visit } from "./visit.js";

const FOLDER = new URL("../../transcripts/", import.meta.url);

visit("each built-in transcript gives the same output as in the terminal", async (you) => {
  await you.open(link({ mode: "prompt" }));
  for (const file of readdirSync(FOLDER)) {
    const line = `"${COMMAND}" replay "${fileURLToPath(new URL(file, FOLDER))}"`;
    // `script` runs the command on a terminal.
    const wanted = execFileSync("script", ["-qec", line, "/dev/null"], { encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } });
    assert.equal(await you.enter(`:examples ${file.replace(".transcript", "")}`), wanted.replaceAll("\r\n", "\n").trimEnd(), file);
  }
});

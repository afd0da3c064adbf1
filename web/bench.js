// Times the built page in Chromium, beside the command that `cargo build --profile dist` makes.

import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { ADDRESS, launch, link, Visitor } from "./test/page.js";

const ROUNDS = 5;

/** The median of several runs, in milliseconds. @param {() => Promise<number>} measure */
async function median(measure) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await measure());
  return times.toSorted((a, b) => a - b)[ROUNDS >> 1];
}

/** @type {(name: string, milliseconds: number, more?: string) => void} */
const report = (name, milliseconds, more = "") => console.log(`${name.padEnd(24)} ${milliseconds.toFixed(0).padStart(6)} ms  ${more}`);

const browser = await launch();
const you = new Visitor(await browser.newPage());

// The page notes when the person last did something, and when it had next drawn its answer.
await you.page.addInitScript(`
  window.times = { acted: 0 };
  for (const kind of ["keydown", "pointerdown"]) addEventListener(kind, () => (times = { acted: performance.now() }), true);
  const drawn = () => requestAnimationFrame(() => setTimeout(() => (times.ready = performance.now())));
  new MutationObserver(() => "ready" in document.body.dataset && drawn()).observe(document, { subtree: true, attributeFilter: ["data-ready"] });
`);

/** @returns {Promise<number>} */
async function sinceLastAct() {
  await you.page.waitForFunction("times.ready");
  return you.page.evaluate("times.ready - times.acted");
}

console.log(`${"the file".padEnd(24)} ${(statSync(new URL(ADDRESS)).size / 1e6).toFixed(2).padStart(6)} MB`);
report("the first trace", await median(async () => (await you.open(), sinceLastAct())));

await you.page.click(".cm-content");
await you.press("Control+Home", "End");
report("an edit", await median(async () => (await you.press("1"), sinceLastAct())));

await you.open(link({ mode: "prompt" }));
report("Stop", await median(async () => {
  await you.type("letrec f(n) = (f n) in (f 0)");
  await you.page.keyboard.press("Enter");
  await you.page.click("#stop-prompt");
  return sinceLastAct();
}));

for (const file of ["fib.letrec", "loop.letrec", "deep.letrec", "fib.scm", "sort.scm", "closures.scm", "Sieve.java", "Calls.java"]) {
  const path = `../benches/programs/${file}`;
  const native = await median(async () => {
    const start = performance.now();
    execFileSync("../target/dist/valueof", [path]);
    return performance.now() - start;
  });
  const inPage = await median(async () => {
    await you.open(link({ mode: "prompt" }));
    await you.choose({ [file]: readFileSync(path) });
    await you.enter(`:load ${file}`);
    return sinceLastAct();
  });
  report(file, inPage, `${(inPage / native).toFixed(1)} times the command's ${native.toFixed(0)} ms`);
}
await browser.close();

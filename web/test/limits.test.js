// Whatever a program does, the page goes on, with the person's text and bindings.

import assert from "node:assert/strict";
import { link } from "./page.js";
import { visit } from "./visit.js";

/** @type {(levels: number) => Record<string, string>} */
const nested = (levels) => ({
  letrec: `${"-(".repeat(levels)}0${",1)".repeat(levels)}`,
  proc: `${"let a = 1 in ".repeat(levels)}a`,
  scheme: `${"(+ 1 ".repeat(levels)}0${")".repeat(levels)}`,
  microjava: `${"(".repeat(levels)}1${")".repeat(levels)}`,
});

visit("an endless run ends in a message, or is stopped", async (you) => {
  const src = "letrec f(n) = (f n) in (f 0)";
  await you.open(link({ src }));
  assert.match(await you.text("#result"), /step limit/);
  await you.open(link({ src: "1", "max-steps": "0", detail: "calls", only: "g" }));
  await you.tabTo(".cm-content");
  await you.press("Control+a");
  await you.page.keyboard.insertText(src);
  await you.page.click("#stop-trace");
  await you.ready();
  assert.deepEqual([await you.text("#result"), await you.typed()], ["stopped", src]);
});

visit("Stop and the limit on memory keep the prompt's bindings", async (you) => {
  await you.open(link({ mode: "prompt", lang: "scheme" }));
  await you.enter("(define kept 41)");
  for (const endless of ["(let f () (f))", '(let f () (display "again ") (f))']) {
    await you.type(endless);
    await you.page.keyboard.press("Enter");
    await you.page.click("#stop-prompt");
    await you.ready();
    assert.match((await you.text("#screen")).slice(-100), /interrupted/);
    assert.equal(await you.enter("(+ kept 1)"), "42");
  }
  for (const greedy of ["(let f ((l '())) (f (cons l l)))", "(let f ((l '(1))) (f (append l l)))", "(let f ((s \"a\")) (f (string-append s s)))"]) {
    assert.match(await you.enter(greedy), /memory limit/);
    assert.equal(await you.enter("kept"), "41");
  }
  assert.match(await you.enter("(let f () (+ 1 (f)))"), /limit reached/);
});

visit("deep nesting runs up to its limit, and is refused past it", async (you) => {
  for (const [lang, src] of Object.entries(nested(490))) {
    await you.open(link({ lang, src, "max-steps": "40", envs: "short" }));
    assert.match(await you.text("#result"), /^(1|step limit.*)$/s, lang);
    await you.open(link({ mode: "prompt", lang }));
    assert.match(await you.enter(src), /^(-?490|1)$/, lang);
  }
  for (const [lang, src] of Object.entries(nested(3000))) {
    await you.open(link({ lang, src }));
    assert.match(await you.text("#result"), /nesting limit reached: more than 500 levels/, lang);
  }
  await you.open(link({ mode: "check", src: `(value-of <<${nested(490).letrec}>> p) = -490` }));
  assert.equal(await you.text("#verdict"), "right");
  await you.open(link({ mode: "check", src: `(value-of <<x>> p) = ${"[".repeat(3000)}10${"]".repeat(3000)}` }));
  assert.match(await you.text("#summary"), /nesting limit/);
});

visit("an engine that traps is restarted", async (you) => {
  await you.open(link({ mode: "prompt", lang: "microjava" }));
  await you.enter("int kept = 5;");
  // No bracket shows how deep this is, so it is the browser's stack that runs out.
  await you.enter(`${"!".repeat(60_000)}true`);
  assert.match((await you.text("#screen")).slice(-200), /restarted/);
  assert.equal(await you.enter("kept"), "5");
});

// Each mode, by keyboard, and again from its link.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { link } from "./page.js";
import { visit } from "./visit.js";

visit("it opens on lecture 13, where the first key steps", async (you) => {
  await you.open();
  assert.equal(await you.text("#result"), "-100");
  await you.press("Enter", "ArrowRight");
  assert.equal(await you.text("#count"), "step 2 of 26");
  await you.press("e");
  assert.equal(await you.text("#diagram .current"), "E2f = P1");
  await you.press("End");
  assert.equal(await you.page.locator("#diagram .dead").count(), 0);
  await you.press("d");
  assert.ok((await you.page.locator("#diagram .box.dead").allTextContents()).includes("E5z = 1"));
  assert.match(await you.followOwnLink(), /^#v=1&mode=trace&.*step=26&dead=1&src=let%20x/);
  assert.equal(await you.text("#term"), "[-100]");
});

visit("the trace follows the typing, and an error is underlined", async (you) => {
  await you.open();
  await you.tabTo(".cm-content");
  await you.press("Control+a");
  await you.type("let a = 3 inn -(a,1)");
  assert.match(await you.text("#result"), /^expected in, but found inn/);
  assert.equal(await you.text(".problem"), "inn");
  await you.press("Control+a");
  await you.page.keyboard.type("let one = 3 in -(one,1)");
  await you.press("Escape", "ArrowRight");
  assert.deepEqual([await you.text("#result"), await you.text("#rule")], ["2", "let-exp"]);
  await you.page.locator(".cm-content .role-n").last().click();
  assert.equal(await you.text(".cm-content mark"), "1");
  await you.open();
  assert.equal(await you.typed(), "let one = 3 in -(one,1)");
});

visit("a run that is too long to trace still has its value", async (you) => {
  await you.open(link({ src: "letrec f(n) = if zero?(n) then 0 else -((f -(n,1)),-1) in (f 5000)", step: "2000" }));
  assert.equal(await you.text("#result"), "5000");
  assert.match(await you.text("#ending"), /^Cut short/);
});

visit("every example runs, and every language has one", async (you) => {
  await you.open();
  for (const label of (await you.page.locator("#examples optgroup option").allTextContents())) {
    await you.page.selectOption("#examples", { label });
    await you.ready();
    assert.equal(await you.page.getAttribute("#outcome", "class"), "", `${label}: ${await you.text("#result")}`);
  }
  const programs = new Set();
  for (const language of await you.page.locator("#setting-lang option").allTextContents()) {
    await you.page.selectOption("#setting-lang", language);
    await you.ready();
    assert.equal(await you.page.getAttribute("#outcome", "class"), "", language);
    programs.add(await you.typed());
  }
  assert.ok(programs.size > 15);
});

visit("the prompt has history, completion, files and downloads", async (you) => {
  await you.open();
  await you.tabTo("#to-prompt", "Shift+Tab");
  await you.press("Enter");
  assert.equal(await you.enter(":let yonder = 2"), "[yonder=[2]]ρ");
  await you.type("-(x,yon");
  await you.press("Tab", "Enter");
  assert.equal(await you.text("#prompt"), "     >> ");
  assert.equal(await you.enter(")"), "8");
  await you.press("ArrowUp");
  assert.equal(await you.typed(), "-(x,yonder\n)");
  await you.press("Control+c");
  await you.choose({ "main.scm": '(load "lib.scm") (twice 21)', "lib.scm": "(define (twice n) (* 2 n))" });
  assert.match(await you.enter(":load main.scm"), /42$/);
  const [download] = await Promise.all([you.page.waitForEvent("download"), you.enter(":save today")]);
  assert.match(readFileSync(await download.path(), "utf8"), /^;; valueof transcript 1\n[^]*> -\(x,yonder\n>> \)\n8\n/);
  await you.type("(+ 1");
  await you.followOwnLink();
  assert.deepEqual([await you.text("#prompt"), await you.typed()], ["scheme> ", "(+ 1"]);
});

visit("a derivation is checked as it is typed", async (you) => {
  await you.open(link({ mode: "check", src: "" }));
  await you.type("(value-of <<-(x,y)>> ");
  await you.tabTo("#insert-rho", "Shift+Tab");
  await you.press("Enter");
  await you.type(")\n= (- 33 22)");
  assert.equal(await you.text("#verdict"), "unfinished");
  await you.tabTo("#insert-term", "Shift+Tab");
  await you.press("Enter");
  await you.type(" = 12");
  assert.deepEqual(await you.page.locator(".label").allTextContents(), ["✓  diff-exp", "✓  the same term", "✗  the result of - is wrong"]);
  await you.tabTo("#check-mode summary");
  await you.press("Enter", "Tab", "Tab");
  await you.type("[x=33,y=1]");
  await you.followOwnLink();
  assert.equal(await you.text("#verdict"), "wrong");
  assert.match(await you.text("#summary"), /first on line 2/);
});

visit("several files give the class's table", async (you) => {
  await you.open(link({ mode: "check" }));
  const start = "(value-of <<let x = 3 in x>> p)";
  await you.choose({ "a.txt": `${start} = 3`, "b.rtf": `{\\rtf1 ${start}\\par = 10}`, "c.pdf": "%PDF-1.4 and no more" });
  const rows = await you.page.locator("tbody tr").allTextContents();
  assert.deepEqual(rows, ["a.txtright", "b.rtfwrongparagraph 2old-binding", "c.pdfunreadablethe file is damaged"]);
  assert.equal(await you.text("#verdict"), "wrong");
  const [download] = await Promise.all([you.page.waitForEvent("download"), you.page.click("#gradebook")]);
  assert.match(readFileSync(await download.path(), "utf8"), /^file,verdict.*\na\.txt,right/);
});

visit("a quiz marks answers, and opens the program of a wrong one", async (you) => {
  await you.open(link({ mode: "quiz", kind: "value", seed: "7", count: "2" }));
  await you.type("123456");
  await you.press("Enter");
  const key = await you.text(".finding.wrong h3 code");
  await you.followOwnLink();
  assert.equal(await you.text("#score"), "Score: 0 of 1");
  await you.tabTo(".finding button", "Shift+Tab");
  await you.press("Enter");
  assert.equal(await you.text("#result"), key);
  await you.open(link({ mode: "quiz", kind: "value", seed: "7", count: "1" }));
  await you.type(key);
  await you.press("Enter");
  assert.equal(await you.text("#score"), "Final score: 1 of 1");
});

visit("an audit finds the smallest wrong program, in a text or a folder", async (you) => {
  await you.open(link({ mode: "audit" }));
  assert.match(await you.text("#finding"), /dynamic scope/);
  assert.match(await you.followOwnLink(), /&z=/);
  const program = await you.text("#finding pre");
  await you.tabTo("#finding button");
  await you.press("Enter");
  assert.equal(await you.typed(), program);
  await you.open(link({ mode: "audit", lang: "call-by-need", src: "" }));
  await you.page.setInputFiles("#folder", fileURLToPath(new URL("../../tests/projects/references", import.meta.url)));
  await you.ready();
  assert.equal(await you.text("#audit-verdict"), "agrees");
});

visit("a class's folder is marked against a solution's", async (you) => {
  /** @param {string} name */
  const assignment = (name) => readFileSync(new URL(`../../tests/assignments/${name}.rkt`, import.meta.url), "utf8");
  const folder = mkdtempSync(join(tmpdir(), "valueof-"));
  const right = assignment("lists");
  const texts = { solution: right, "class/a": right, "class/b": right.replace("(max (car", "(min (car"), "class/c": '(require "../../solution/interp.rkt") (define (run text) 1)' };
  for (const [name, text] of Object.entries(texts)) {
    mkdirSync(join(folder, name), { recursive: true });
    writeFileSync(join(folder, name, "base.rkt"), assignment("base"));
    writeFileSync(join(folder, name, "interp.rkt"), text);
  }
  await you.open(link({ mode: "audit" }));
  for (const [button, name] of [["#choose-solution", "solution"], ["#choose-interpreter", "class"]]) {
    const [chooser] = await Promise.all([you.page.waitForEvent("filechooser"), you.page.click(button)]);
    await chooser.setFiles(join(folder, name));
    await you.ready();
  }
  rmSync(folder, { recursive: true });
  assert.match(await you.text("#audit-table"), /class\/a\s*agrees\s*class\/b\s*differs\s*max-exp: wrong answer\s*class\/c\s*not audited/);
  await you.page.click("#audit-table tr.wrong button");
  assert.match(await you.text("#finding pre"), /^max\(/);
});

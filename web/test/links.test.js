// Links are stored data, and may come from anyone.

import assert from "node:assert/strict";
import { deflateRawSync, deflateSync } from "node:zlib";
import { link } from "./page.js";
import { visit } from "./visit.js";

// These must open in every later release.
visit("links of version 1 open", async (you) => {
  await you.open("#v=1&mode=trace&lang=proc&scope=dynamic&step=2&src=let%20x%20%3D%201%20in%20x&later=%");
  assert.deepEqual([await you.text("#term"), await you.text("#result")], ["(value-of <<x>> [x=[1]]ρ)", "1"]);
  assert.equal(await you.page.inputValue("#setting-scope"), "dynamic");
  await you.open("#src=+(1,2)&embed=1");
  assert.deepEqual([await you.text("#result"), await you.page.isVisible("header")], ["3", false]);
  for (const deflate of [deflateRawSync, deflateSync]) {
    await you.open(`#v=1&mode=check&given=%5Bx%3D2%5D&z=${deflate("(value-of <<x>> ρ) = 2").toString("base64url")}`);
    assert.equal(await you.text("#verdict"), "right");
  }
});

visit("a bad link is named, and the person's own text stays", async (you) => {
  await you.open();
  await you.tabTo(".cm-content");
  await you.press("Control+a");
  await you.type("-(x,4)");
  const bomb = deflateRawSync(Buffer.alloc(20 << 20)).toString("base64url");
  for (const hash of ["#src=%E0%A4%A", "#z=!!", "#z=AAAA", `#z=${bomb}`, "#mode=edit", "#step=two", "#lang=cobol", "#v=one", "#v=2&src=1"]) {
    await you.open(hash);
    assert.match(await you.text("#notice"), hash.startsWith("#v=2") ? /has version 2/ : /damaged/, hash.slice(0, 20));
    assert.equal(await you.text("#result"), "6");
    assert.equal(await you.page.evaluate("location.hash"), hash);
  }
});

visit("a link never replaces what the reader had typed", async (you) => {
  await you.open(link({ src: "1" }));
  await you.tabTo(".cm-content");
  await you.press("End");
  await you.type("23");
  await you.page.evaluate("new Promise((done) => { addEventListener('hashchange', () => done()); location.hash = '#src=7'; })");
  await you.ready();
  await you.tabTo(".cm-content");
  await you.press("End");
  await you.type("7");
  assert.equal(await you.text("#result"), "77");
  await you.page.click("text=Back to mine");
  await you.ready();
  assert.equal(await you.text("#result"), "123");
  assert.deepEqual(await you.page.locator("[label='Your own texts'] option").allTextContents(), ["77", "123"]);
});

visit("a link runs no command, and its text stays text", async (you) => {
  let downloads = 0;
  you.page.on("download", () => downloads++);
  for (const mode of ["trace", "prompt"]) await you.open(link({ mode, src: ":save a\n" }));
  assert.deepEqual([await you.typed(), await you.page.locator(".echo").count(), downloads], [":save a\n", 0, 0]);
  const html = "</script><img src=x onerror=window.ran=1><svg onload=window.ran=1>";
  const program = `(let ((<b> "${html}")) (display <b>) (error <b>))`;
  const links = [
    { lang: "scheme", step: "99", src: program }, { lang: html }, { mode: "check", src: `(value-of <<x>> p)\n= ${html}`, given: html },
    { mode: "quiz", answers: html }, { mode: "audit", src: program, entry: html }, { mode: "prompt", lang: "scheme", src: program },
  ];
  for (const fields of links) {
    await you.open(link(JSON.parse(JSON.stringify(fields))));
    if (fields.mode === "prompt") await you.press("Enter");
    assert.match(await you.page.innerText("main"), /<img src=x/);
    assert.deepEqual(await you.page.evaluate("[window.ran, document.querySelectorAll('img[src], [onload]').length]"), [undefined, 0]);
  }
});

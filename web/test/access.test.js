// axe-core finds nothing serious, and nothing is wider than the screen.

import assert from "node:assert/strict";
import axe from "axe-core";
import { link } from "./page.js";
import { visit } from "./visit.js";

/** @type {(you: import("./page.js").Visitor, what: string) => Promise<void>} */
async function isUsable(you, what) {
  await you.page.evaluate(axe.source);
  /** @type {import("axe-core").AxeResults} */
  const { violations } = await you.page.evaluate("axe.run({ resultTypes: ['violations'], preload: false })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`), [], what);
  assert.equal(await you.page.evaluate("document.documentElement.scrollWidth - innerWidth"), 0, what);
}

/** @type {[colorScheme: "light" | "dark", width: number][]} */
const SCREENS = [["light", 1280], ["dark", 1280], ["light", 375]];

for (const [colorScheme, width] of SCREENS) {
  visit(`every mode, ${colorScheme} and ${width} pixels wide`, async (you) => {
    await you.open(link({ step: "13", dead: "1" }));
    await isUsable(you, "trace");
    for (const label of ["Finding a method", "Threads and a mutex", "Inference", "An interpreter in Scheme"]) {
      await you.page.selectOption("#examples", { label });
      await you.ready();
      await you.page.locator("#slider").fill("6");
      await isUsable(you, label);
    }
    await you.page.click("text=Settings");
    await isUsable(you, "settings");
    await you.open(link({ mode: "prompt" }));
    await you.enter(":examples tour");
    await isUsable(you, "prompt");
    for (const hash of ["#mode=check", "#mode=quiz&answers=1%0A2", "#mode=audit", "#v=2", "#src=let"]) {
      await you.open(hash);
      await isUsable(you, hash);
    }
  }, { colorScheme, viewport: { width, height: 720 } });
}

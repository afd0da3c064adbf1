// Runs each test as a new visitor, in one browser.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, Visitor } from "./page.js";

const browser = await launch();
after(() => browser.close());

/** @type {(name: string, act: (visitor: Visitor) => Promise<void>, options?: import("playwright-core").BrowserContextOptions) => void} */
export function visit(name, act, options = {}) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const visitor = new Visitor(await context.newPage());
    await act(visitor).finally(() => context.close());
    assert.deepEqual(visitor.complaints, []);
  });
}

// The built page, opened from a disk in a real Chromium: the one that `VALUEOF_BROWSER` names, or one on `PATH`.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ADDRESS = new URL("../dist/valueof.html", import.meta.url).href;
export const COMMAND = fileURLToPath(new URL("../../target/debug/valueof", import.meta.url));

export function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const places = folders.flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const executablePath = process.env.VALUEOF_BROWSER ?? places.find(existsSync);
  assert.ok(executablePath, "Chromium is not installed");
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}

/** @param {Record<string, string>} fields */
export const link = (fields) => `#${Object.entries(fields).map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&")}`;

/** A person at the page. */
export class Visitor {
  /** Errors on the console, and requests for anything but the page itself. @type {string[]} */
  complaints = [];

  /** @param {import("playwright-core").Page} page */
  constructor(page) {
    this.page = page;
    page.on("pageerror", (error) => this.complaints.push(error.message));
    page.on("console", (message) => this.complaints.push(message.text()));
    page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || this.complaints.push(request.url()));
  }

  async ready() {
    await this.page.waitForSelector("body[data-ready]", { timeout: 120_000 });
  }

  /** Loads the page afresh. */
  async open(hash = "") {
    await this.page.goto("about:blank");
    await this.page.goto(ADDRESS + hash);
    await this.ready();
  }

  /** Opens the address that the page has now, as someone who was sent it would. */
  async followOwnLink() {
    const hash = await this.page.evaluate(async () => {
      // The address is brought up to date within this time, however fast things have changed.
      await new Promise((resolve) => setTimeout(resolve, 1600));
      localStorage.clear();
      return location.hash;
    });
    await this.open(hash);
    return hash;
  }

  /** @param {...string} keys */
  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.ready();
    }
  }

  /** @param {string} text */
  async type(text) {
    await this.page.keyboard.insertText(text);
    await this.ready();
  }

  /** Presses Tab until the control that `selector` matches has the keyboard. @param {string} selector */
  async tabTo(selector, key = "Tab") {
    for (let presses = 0; presses < 60; presses++) {
      if (await this.page.evaluate((wanted) => document.activeElement?.matches(wanted), selector)) return;
      await this.page.keyboard.press(key);
    }
    assert.fail(`the keyboard cannot reach ${selector}`);
  }

  /** Enters a line at the prompt, and gives what it prints. @param {string} line */
  async enter(line) {
    await this.press("Control+l");
    await this.type(line);
    await this.press("Enter");
    return (await this.page.locator("#screen .printed").allTextContents()).join("").trimEnd();
  }

  /** @param {string} selector */
  async text(selector) {
    return (await this.page.textContent(selector)) ?? "";
  }

  /** The text in the editor that is in view. */
  async typed() {
    return (await this.page.locator(".mode:not([hidden]) .cm-line").allTextContents()).join("\n");
  }

  /** @param {Record<string, string | Buffer>} files */
  async choose(files) {
    const all = Object.entries(files).map(([name, contents]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(contents) }));
    await this.page.setInputFiles("#files", all);
    await this.ready();
  }
}

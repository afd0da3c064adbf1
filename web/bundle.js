// Puts the engine, the scripts and the styles into dist/valueof.html. `web/build` runs it.

import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { crates, notices, scripts } from "./notices.js";

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

/** @type {(entry: string, define?: Record<string, string>) => string} */
function bundled(entry, define = {}) {
  const { outputFiles } = buildSync({
    entryPoints: [entry], bundle: true, minify: true, write: false, format: "iife", target: "es2022",
    loader: { ".txt": "text" }, legalComments: "inline", define,
  });
  return outputFiles[0].text;
}

const libraries = [...scripts(), ...crates("--no-default-features", "--features", "web", "--target", "wasm32-unknown-unknown")];
const player = "../src/show/render/player";
/** @type {Record<string, string>} */
const parts = {
  style: [`${player}/style.css`, "../src/show/render/svg/diagram.css", "src/page.css"].map(read).join(""),
  notices: notices(libraries).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  player: read(`${player}/player.html`),
  engine: gzipSync(readFileSync("dist/engine/valueof_bg.wasm"), { level: 9 }).toString("base64"),
  // Inside a script, `<!--` would change how its end is found.
  script: bundled("src/main.ts", { WORKER_SCRIPT: JSON.stringify(bundled("src/worker/main.ts")) }).replaceAll("<!--", "\\x3c!--"),
};
const page = read("src/page.html").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
writeFileSync("dist/valueof.html", page);
console.log(`wrote web/dist/valueof.html, ${(Buffer.byteLength(page) / 1e6).toFixed(2)} MB`);

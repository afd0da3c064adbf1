// The licences of the libraries that a build includes. `node notices.js` prints those of the command.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ name: string, licence: string, folder: string }} Library */

/** @type {(...args: string[]) => string} */
const cargo = (...args) => execFileSync("cargo", [...args, "--locked"], { encoding: "utf8", maxBuffer: 1 << 26 });

/**
 * The crates that are linked in under these options of `cargo tree`.
 * @type {(...options: string[]) => Library[]}
 */
export function crates(...options) {
  const tree = cargo("tree", "--edges", "normal,no-proc-macro", "--prefix", "none", ...options);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  /** @type {{ name: string, version: string, license: string, manifest_path: string, source: string | null }[]} */
  const packages = JSON.parse(cargo("metadata", "--format-version", "1", "--all-features")).packages;
  return packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map(({ name, version, license, manifest_path }) => ({ name: `${name} ${version}`, licence: license, folder: dirname(manifest_path) }));
}

/**
 * The packages that the page's script is made with.
 * @type {() => Library[]}
 */
export function scripts() {
  /** @type {Record<string, { dev?: boolean, version: string, license: string }>} */
  const packages = JSON.parse(readFileSync("package-lock.json", "utf8")).packages;
  return Object.entries(packages)
    .filter(([folder, { dev }]) => folder && !dev)
    .map(([folder, { version, license }]) => ({ name: `${folder.replace("node_modules/", "")} ${version}`, licence: license, folder }));
}

/**
 * Where there is a choice of licences, the MIT licence is taken.
 * @type {(library: Library) => string[]}
 */
function texts({ licence, folder }) {
  const all = readdirSync(folder, { withFileTypes: true }).filter((it) => it.isFile() && /^(licen[cs]e|copying|notice)/i.test(it.name));
  const mit = all.filter((file) => /mit/i.test(file.name) && !licence.includes("AND"));
  return (mit.length ? mit : all).map((file) => readFileSync(join(folder, file.name), "utf8"));
}

/**
 * Many libraries have the same terms, so each text is written once, under all their copyright lines.
 * @type {(libraries: Library[]) => string}
 */
export function notices(libraries) {
  /** @type {Map<string, { holders: string[], terms: string }>} */
  const groups = new Map();
  const copyright = /^ *Copyright (\(c\)|©|\d).*$/gim;
  for (const library of libraries) {
    const own = texts(library);
    for (const text of own.length ? own : ["These libraries name their licence, and come without its text."]) {
      const terms = text.replace(copyright, "").replace(/^.*MIT License.*$/im, "").trim();
      const key = terms.replace(/\W+/g, " ").toLowerCase();
      const group = groups.get(key) ?? { holders: [], terms };
      group.holders.push([`${library.name} (${library.licence})`, ...(text.match(copyright) ?? [])].join("\n  "));
      groups.set(key, group);
    }
  }
  const parts = [...groups.values()].map(({ holders, terms }) => `${holders.join("\n")}\n\n${terms}\n`);
  const head = "valueof is under the MIT or the Apache 2.0 licence, as is Rust's standard library. It includes these libraries.\n";
  return [head, ...parts].join("\n----\n\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) process.stdout.write(notices(crates("--target", "all")));

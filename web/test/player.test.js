// The page that `valueof trace --format html` writes, played in a browser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { COMMAND } from "./page.js";
import { visit } from "./visit.js";

/** @typedef {import("./page.js").Visitor} Visitor */

const CLOSURES = `let x = 200
in let f = proc (z) -(z,x)
   in let x = 100
      in let g = proc (z) -(z,x)
         in -((f 1), (g 1))`;

/** @param {number} n */
const double = (n) => `letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double ${n})`;

const folder = mkdtempSync(join(tmpdir(), "valueof-"));
after(() => rmSync(folder, { recursive: true }));
let pagesWritten = 0;

/** What the command prints. @param {string[]} flags */
function valueof(flags, input = "") {
  return spawnSync(COMMAND, flags, { input, encoding: "utf8", maxBuffer: Infinity }).stdout;
}

/**
 * The rows of the trace in JSON.
 * @param {string[]} flags
 * @returns {{ step?: number, term?: string, rule?: string, result?: string }[]}
 */
function rowsOf(flags) {
  const lines = valueof(["trace", "--format=json", "--context=all", ...flags]).trimEnd().split("\n");
  return lines.map((line) => JSON.parse(line));
}

/** Has the command write a page, and opens it. @param {Visitor} you @param {string[]} flags */
async function play(you, flags, hash = "") {
  pagesWritten += 1;
  const file = join(folder, `${pagesWritten}.html`);
  writeFileSync(file, valueof(["trace", "--format=html", ...flags]));
  await you.page.goto(pathToFileURL(file).href + hash);
}

/**
 * Moves the slider to every step, and gives what `look` sees there. `look` runs in the page.
 * @type {<Seen>(you: Visitor, look: () => Seen) => Promise<Seen[]>}
 */
function atEachStep(you, look) {
  return you.page.evaluate(`Array.from({ length: Number(slider.max) + 1 }, (_, step) => {
    slider.value = step;
    slider.dispatchEvent(new Event("input"));
    return (${look})();
  })`);
}

visit("the player moves by key, slider and address", async (you) => {
  const rows = rowsOf(["-e", CLOSURES]);
  /** @param {number} step */
  async function isAt(step) {
    assert.equal(await you.text("#term"), rows[step]?.term);
    assert.equal(await you.text("#rule"), rows[step]?.rule ?? "");
    assert.equal(await you.page.evaluate(() => location.hash), `#step=${step}`);
  }
  /** @param {string} key @param {number} step */
  async function leadsTo(key, step) {
    await you.page.keyboard.press(key);
    await isAt(step);
  }

  await play(you, ["-e", CLOSURES], "#step=12");
  await isAt(12);
  await leadsTo("ArrowRight", 13);
  await leadsTo("ArrowLeft", 12);
  await leadsTo("End", 26);
  await leadsTo("ArrowRight", 26);
  await leadsTo("Home", 0);
  await leadsTo("o", 26);

  await you.page.evaluate(() => (location.hash = "#step=9"));
  await you.page.waitForFunction(() => document.querySelector("mark")?.textContent === "(f 1)");
  await you.page.keyboard.press("o");
  assert.ok((await you.text("#term")).startsWith("[(- -199 (value-of <<(g 1)>>"));

  // The slider's own arrow keys must not make a second step.
  await you.page.fill("#slider", "3");
  await you.page.focus("#slider");
  await leadsTo("ArrowRight", 4);

  await you.page.locator("#derivation > *").nth(7).dispatchEvent("click");
  await isAt(7);
  await you.page.keyboard.press(" ");
  await you.page.waitForFunction((term) => document.getElementById("term")?.textContent !== term, rows[7]?.term);
  await you.page.keyboard.press(" ");
  assert.equal(await you.text("#play"), "Play");
});

visit("the player hides the next term until it is asked for", async (you) => {
  const showsValue = async () => (await you.page.innerText("body")).includes("[7]");
  await play(you, ["-e", "-(x,3)"], "#step=3");
  assert.ok(await showsValue());
  await you.page.keyboard.press("p");
  assert.ok(!(await showsValue()));
  await you.page.keyboard.press("r");
  assert.ok(await showsValue());
  assert.equal(await you.text("#term"), "[(- 10 3)]");
});

visit("the player shows every term of every view", async (you) => {
  const runs = [
    ["--view=equations", "-e", double(9)],
    ["--view=cps", "-e", double(1)],
    ["--view=tree", "-e", "-(x,3)"],
    ["--lang=stack", "-e", "push 3; incr; halt"],
    ["--lang=scheme", "-e", `(define (f §) (filter odd? §)) (f '(1 "😀"))`],
    ["--lang=microjava", "-e", "int[] a = new int[2]; a[1] = 3; System.out.println(a[1]);"],
    ["--lang=threads", "-e", "begin spawn(proc (d) print(1)); yield(); 2 end"],
    ["--lang=checked", "--view=typing", "-e", "proc (a : int) zero?(a)"],
  ];
  for (const flags of runs) {
    const rows = rowsOf(flags).filter((row) => row.term);
    const wanted = rows.map((row) => (row.result ? `${row.term} = ${row.result}` : row.term));
    await play(you, ["--context=all", ...flags]);
    const shown = await atEachStep(you, () => document.getElementById("term")?.textContent);
    assert.deepEqual(shown, wanted, flags.join(" "));
  }
});

/** Where each box of the diagram stands. It runs in the page. */
function boxesOfDiagram() {
  const boxes = /** @type {NodeListOf<SVGGElement>} */ (document.querySelectorAll("#diagram .box"));
  return Array.from(boxes, (box) => {
    const { width, height } = box.getBBox();
    const { e: left, f: top } = box.transform.baseVal.getItem(0).matrix;
    const title = box.querySelector(".title")?.textContent;
    return { title, left, top, right: left + width, bottom: top + height };
  });
}

/** @typedef {ReturnType<typeof boxesOfDiagram>[number]} Box */

/** @param {Box} one @param {Box} other */
function overlap(one, other) {
  const across = one.left < other.right && other.left < one.right;
  const down = one.top < other.bottom && other.top < one.bottom;
  return across && down;
}

visit("the player keeps frames apart and in their places", async (you) => {
  const swap = "let swap = proc (a) proc (b) let t = a in begin set a = b; set b = t end in ((swap x) v)";
  const runs = [["-e", CLOSURES], ["-e", double(12)], ["--lang=call-by-reference", "-e", swap]];
  for (const flags of runs) {
    await play(you, flags);
    /** @type {Box[]} */
    let before = [];
    for (const boxes of await atEachStep(you, boxesOfDiagram)) {
      for (const box of boxes) {
        const earlier = before.find((old) => old.title === box.title) ?? box;
        assert.deepEqual([box.left, box.top], [earlier.left, earlier.top], `${box.title} has moved`);
        assert.ok(!boxes.some((other) => other !== box && overlap(box, other)), `${box.title} overlaps`);
      }
      before = boxes;
    }
    assert.notEqual(before.length, 0);
  }
});

visit("the player keeps text as text", async (you) => {
  const text = "</script><!--<script>window.ran = 1</script><img src=x onerror=window.ran=1>{{}}";
  const program = `(let ((<b> "${text}")) (display <b>) (error <b>))`;
  await play(you, ["--lang=scheme", "-e", program]);
  await atEachStep(you, () => 0);
  assert.equal(await you.text("#source"), program);
  assert.equal(await you.text("#output"), text);
  assert.ok((await you.text("#ending")).startsWith(`Error: ${text}`));
  const added = await you.page.evaluate(() => ["ran" in window, document.images.length, document.scripts.length]);
  assert.deepEqual(added, [false, 0, 2]);
});

visit("the player says what it has left out of a long run", async (you) => {
  await play(you, ["-e", double(1000)], "#step=2000");
  assert.match(await you.text("#ending"), /^Cut short/);
  assert.match(await you.text("#partial"), /nearest part/);
  assert.match(await you.text("#term"), /^\.\.\./);
  assert.match(await you.text("#pending"), /further out/);
});

/** The titles of frames among some words. @param {string[]} words */
const frameTitles = (words) => new Set(words.filter((word) => /^E\d+$/.test(word)));

visit("the player numbers frames as the stepper does", async (you) => {
  const scheme = "(define (f a) (lambda (b) a)) (define g (f 1)) (+ (g 2) (g 3))";
  for (const [language, program] of Object.entries({ letrec: CLOSURES.replaceAll("\n", " "), scheme })) {
    for (const detail of ["rules", "bindings"]) {
      const flags = [`--lang=${language}`, `--detail=${detail}`, "-e", program];
      await play(you, flags);
      const drawn = await atEachStep(you, boxesOfDiagram);
      const steps = rowsOf(flags).flatMap((row) => row.step ?? []);
      // The steps of each form count from 0, and the stepper stops in the last form.
      for (let row = steps.lastIndexOf(0); row < steps.length; row++) {
        const typed = `:step ${program}\n:goto ${steps[row]}\n:diagram\n`;
        const inStepper = valueof([`--lang=${language}`], typed).split(/\s+/);
        const onPage = drawn[row]?.map((box) => box.title ?? "") ?? [];
        assert.deepEqual(frameTitles(onPage), frameTitles(inStepper), `${language}, step ${steps[row]}`);
      }
    }
  }
});

/** Each card as its kind and its lines, with `|` between them. It runs in the page. */
function cardsAsText() {
  const cards = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#cards > *"));
  const texts = Array.from(cards, (card) => [card.className.replace("card ", ""), ...card.innerText.split(/\n+/)]);
  return texts.map((lines) => lines.join("|")).join(" ");
}

visit("the player shows the classes that a method is looked for in", async (you) => {
  const classes = "class a extends object field n method initialize() set n = 4 method get() n class b extends a";
  await play(you, ["--lang=classes", "-e", `${classes} send new b() get()`]);
  const steps = await atEachStep(you, cardsAsText);
  assert.ok(steps.includes("plain|self|n = 4 passed|b|no get active|a|initialize|get plain|object"));
});

visit("the player shows threads and mutexes", async (you) => {
  await play(you, ["--lang=threads", "-e", "let m = mutex() in begin wait(m); spawn(proc (d) wait(m)); yield(); 7 end"]);
  const blocked = [
    "active|the main thread: running, 49 ticks left|7",
    "plain|thread 1: waiting|at its end",
    "passed|ready queue|none",
    "passed|mutex m|held by the main thread; waiting: thread 1",
  ];
  assert.ok((await atEachStep(you, cardsAsText)).includes(blocked.join(" ")));
});

visit("the player shows the equations of inference", async (you) => {
  await play(you, ["--lang=inferred", "--view=typing", "-e", "proc (a) zero?(a)"]);
  const solving = [
    "plain|Type variables|ta  a|t0  proc (a) zero?(a)|t1  zero?(a)",
    "plain|Equations|ta = int|t1 = bool",
    "plain|Substitution|t0 = (int -> t1)|ta = int",
  ];
  const steps = await atEachStep(you, cardsAsText);
  assert.equal(steps.length, 4);
  assert.ok(steps.includes(solving.join(" ")));
});

visit("the player shows a long value whole", async (you) => {
  const value = "'(let-exp x (const-exp 7) (diff-exp (var-exp x) (const-exp 1)))";
  await play(you, ["--lang=scheme", "-e", `((lambda (exp) 1) ${value})`]);
  const steps = await atEachStep(you, () => document.querySelector("#long pre")?.textContent);
  assert.ok(steps.includes(`[${value}]`));
});

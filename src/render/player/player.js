// Shows the steps that valueof has computed. It evaluates nothing, and a user's text only ever
// becomes text nodes; the diagram's parts are the one markup, and were escaped when they were drawn.
"use strict";

const $ = (id) => document.getElementById(id);
const run = JSON.parse($("data").textContent);
const { steps, pool } = run;
const last = steps.length - 1;

let at = 0;
let timer = null;
// Under "Predict", the furthest step whose term may be seen.
let revealed = 0;
// Which of `run.widths` the terms are broken for.
let layout = 0;

// Reading the data

const words = (text) => text.split(" ");
const numbers = (text) => (text ? words(text).map(Number) : []);
const numberOf = (index) => steps[index].number ?? index;

// A text is told as its own words, and as [start, count] for words of the text before it or of itself.
function retell(old, pieces) {
  const split = (text) => text.match(/[^ \]]*[ \]]|[^ \]]+/g) ?? [];
  const known = split(old);
  const first = known.length;
  for (const piece of pieces) {
    if (Array.isArray(piece)) for (let word = 0; word < piece[1]; word++) known.push(known[piece[0] + word]);
    else for (const word of split(piece)) known.push(word);
  }
  return known.slice(first).join("");
}

// A step's term, its breaks at each width, the parts of its diagram, and what is pending.
let read = { index: -1, texts: [] };
const recent = new Map();
function textsAt(index) {
  if (recent.has(index)) return recent.get(index);
  const start = index - (index % run.whole);
  if (read.index < start || read.index > index) read = { index: start - 1, texts: [] };
  while (read.index < index) {
    const { term, state = [] } = steps[read.index + 1];
    const texts = [...term, ...state].map((pieces, kind) => retell(read.texts[kind] ?? "", pieces));
    read = { index: read.index + 1, texts };
    recent.set(read.index, texts);
    if (recent.size > 3 * run.whole) recent.delete(recent.keys().next().value);
  }
  return read.texts;
}

// Drawing

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// "§ko" starts a run with a role and an emphasis, and "§§" is the sign itself.
function runsOf(styled) {
  const found = styled.matchAll(/§([a-z])([a-z])((?:[^§]|§§)*)/g);
  const runs = Array.from(found, ([, role, mark, text]) => [`role-${role} mark-${mark}`, text.replaceAll("§§", "§")]);
  // The space after a highlighted part is no part of it.
  const split = ([className, text], position) => {
    const end = runs[position + 1]?.[0].at(-1) === className.at(-1) ? text.length : text.trimEnd().length;
    return [[className, text.slice(0, end)], ["", text.slice(end)]];
  };
  return runs.flatMap(split).filter((each) => each[1]);
}

// Breaks are drawn by the style sheet, so that an element's text is the term on one line.
function drawn(runs, breaks = "") {
  const lines = breaks ? words(breaks).map((line) => line.split(",").map(Number)) : [];
  const parts = document.createDocumentFragment();
  let line = 0;
  let left = lines[0]?.[0] ?? Infinity;
  for (let [className, text] of runs) {
    while (left < text.length) {
      const end = element("span", "break");
      end.dataset.indent = " ".repeat(lines[line][1]);
      parts.append(element("span", className, text.slice(0, left)), end);
      text = text.slice(left);
      left = lines[++line]?.[0] ?? Infinity;
    }
    left -= text.length;
    parts.append(element("span", className, text));
  }
  return parts;
}

function termAt(index, isPlain = false) {
  const texts = textsAt(index);
  const runs = runsOf(texts[0]);
  return drawn(isPlain ? [["", runs.map((each) => each[1]).join("")]] : runs, texts[1 + layout]);
}

const lineOf = (number, tag = "div") => element(tag, "", drawn(runsOf(pool[number])));
const leadOf = (step) => (step.lead ?? "= ") || (step.level === undefined ? "  " : "");
const prose = (text) => text.split("`").map((piece, position) => (position % 2 ? element("code", "", piece) : piece));

function termLine(index, isPlain) {
  return element("div", "term", element("span", "lead", leadOf(steps[index])), element("pre", "", termAt(index, isPlain)));
}

// Scrolls `box`, and not the page, until `part` is in it, `share` of the way down.
function bringIn(box, part, share = 1 / 3) {
  if (!part) return;
  const [outer, inner] = [box.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top || inner.top + Math.min(inner.height, outer.height / 2) > outer.bottom) {
    box.scrollTop += inner.top - outer.top - outer.height * share;
  }
}

function showSource(focus, isWrong) {
  const [number, start, end] = focus ?? [0, 0, 0];
  if (run.sources.length === 0) return;
  const [file, line, text] = run.sources[number];
  const mark = start < end ? [element("mark", isWrong ? "wrong" : "", text.slice(start, end))] : [];
  $("file").textContent = (file ?? "Program") + (line > 1 ? `, from line ${line}` : "");
  $("source").replaceChildren(text.slice(0, start), ...mark, text.slice(end).trimEnd());
  bringIn($("source"), mark[0]);
}

function showTerm(step) {
  const thread = step.thread === undefined ? "" : step.thread ? `Thread ${step.thread}: ` : "Main thread: ";
  // A line of an outline or of a table means little without those before it.
  const earlier = step.level !== undefined || !step.at ? steps.slice(Math.max(0, at - 12), at) : [];
  $("earlier").replaceChildren(...earlier.map((_, position) => termLine(at - earlier.length + position, true)));
  $("rule").textContent = pool[step.rule] ?? "";
  $("sentence").replaceChildren(...prose(thread + (pool[step.says] ?? (at === 0 ? "the start" : ""))));
  $("lead").textContent = leadOf(step);
  $("term").replaceChildren(termAt(at));
  $("notes").replaceChildren(...(step.notes ?? []).map((note) => lineOf(note)));
  $("term-panel").scrollTop = 0;
}

function endingAt(index) {
  const { value } = steps[index];
  if (index === last && run.ending) {
    return (run.ending.isCut ? "Cut short: " : "Error: ") + run.ending.lines.join("\n");
  }
  return value === undefined ? "" : `${run.size[1] ? "Value" : "Type"}: ${value}`;
}

function showComing() {
  const isHidden = $("predict").checked && at >= revealed;
  const isShown = at < last && !isHidden;
  $("ending").replaceChildren(...prose(endingAt(at)));
  $("ending").hidden = !endingAt(at);
  $("ending").className = at === last && run.ending ? "wrong" : "";
  $("coming").hidden = at === last;
  $("reveal").hidden = !isHidden;
  $("next").replaceChildren(...(isShown ? [termAt(at + 1)] : []));
  $("next-rule").textContent = isShown ? (pool[steps[at + 1].rule] ?? "") : "";
}

function showState(step) {
  const before = new Set(at > 0 ? numbers(textsAt(at - 1)[3]) : []);
  const [, , , parts, pending] = textsAt(at);
  const [, current, isPartial] = step.at;
  const part = (number, position) => {
    const classes = [position === current ? "current" : "", at > 0 && !before.has(number) ? "fresh" : ""];
    return `<g class="${classes.join(" ")}">${pool[number]}</g>`;
  };
  $("diagram").innerHTML = numbers(parts).map(part).join("");
  bringIn($("canvas"), $("diagram").querySelector(".current"), 2 / 3);
  $("partial").textContent = isPartial ? run.partial : "";
  $("pending").replaceChildren(...numbers(pending).map((number) => lineOf(number, "li")));
  $("output").textContent = run.output.slice(0, step.printed ?? 0);
  $("output").scrollTop = $("output").scrollHeight;
}

function markDerivation() {
  const seen = $("predict").checked ? Math.max(at, revealed) : last;
  $("derivation").querySelector("[aria-current]")?.removeAttribute("aria-current");
  $("derivation").children[at]?.setAttribute("aria-current", "step");
  for (const [index, row] of Array.from($("derivation").children).entries()) {
    if (row.hidden !== index > seen) row.hidden = index > seen;
  }
}

function show() {
  const step = steps[at];
  const hasFailed = at === last && run.ending?.focus;
  showSource(hasFailed || step.focus, hasFailed);
  if (step.at) showState(step);
  showTerm(step);
  showComing();
  bringIn($("term-panel"), $("ending").hidden ? ($("term").querySelector(".mark-r") ?? $("term")) : $("ending"));
  markDerivation();
  $("count").textContent = `step ${numberOf(at)} of ${numberOf(last)}`;
  $("slider").value = at;
  for (const id of ["first", "back"]) $(id).setAttribute("aria-disabled", at === 0);
  for (const id of ["forward", "over", "last"]) $(id).setAttribute("aria-disabled", at === last);
}

// A long one is made only when it is opened or printed, and without colour.
const isLong = steps.length > 300;
function fillDerivation() {
  const row = (step, index) => {
    const link = element("a", "", String(numberOf(index)));
    link.href = `#step=${numberOf(index)}`;
    const notes = (step.notes ?? []).map((note) => lineOf(note));
    const line = element("div", "line", termLine(index, isLong), ...notes, element("div", "role-h", endingAt(index)));
    const made = element("li", "", link, line, element("b", "", pool[step.rule] ?? ""));
    made.addEventListener("click", (event) => {
      event.preventDefault();
      move(index);
      scrollTo(0, 0);
    });
    return made;
  };
  $("derivation").replaceChildren();
  if ($("whole").open) steps.forEach((step, index) => $("derivation").append(row(step, index)));
  markDerivation();
}

function fit() {
  // A character is three fifths of its size wide.
  const columns = (width) => ($("term-panel").clientWidth - 44) / (width + 2) / 0.605;
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const wanted = columns(run.widths[0]) < 11 ? 1 : 0;
  document.body.style.setProperty("--term-size", `${Math.min(columns(run.widths[wanted]), 1.3 * rem)}px`);
  const [width, height] = run.size;
  const across = Math.min(($("canvas").clientWidth - 16) / width, (1.35 * rem) / 16);
  const down = wanted ? across : Math.max(($("canvas").clientHeight - 4) / height, 0.78);
  $("diagram").setAttribute("viewBox", `0 0 ${width} ${height}`);
  $("diagram").setAttribute("width", Math.max(Math.min(across, down), 0.5) * width);
  if (wanted !== layout) {
    layout = wanted;
    fillDerivation();
  }
}

// Moving

let addressing = null;
function go(index) {
  at = Math.max(0, Math.min(last, index));
  revealed = at;
  show();
  // A browser refuses a page that changes its address very often.
  const address = () => location.hash === `#step=${numberOf(at)}` || history.replaceState(null, "", `#step=${numberOf(at)}`);
  if (addressing === null || addressing.count++ < 25) address();
  if (addressing !== null) return;
  addressing = { count: 0 };
  setTimeout(() => {
    addressing = null;
    address();
  }, 1500);
}

function play(isOn) {
  clearInterval(timer);
  timer = isOn ? setInterval(() => { go(at + 1); if (at === last) play(false); }, 900) : null;
  $("play").textContent = isOn ? "Pause" : "Play";
}

function move(index) {
  play(false);
  go(index);
}

function togglePlay() {
  if (timer === null && at === last) go(0);
  play(timer === null && last > 0);
}

// To where the expression at hand has its value.
function over() {
  const { level, thread, at: [depth] = [] } = steps[at];
  const isDone = (step) => (level === undefined ? depth === undefined || step.to <= depth : step.level <= level);
  const found = steps.findIndex((step, index) => index > at && step.thread === thread && isDone(step));
  move(found < 0 ? last : found);
}

function reveal() {
  revealed = at + 1;
  if (document.activeElement === $("reveal")) $("forward").focus();
  show();
}

function followAddress() {
  const wanted = Number(/step=(\d+)/.exec(location.hash)?.[1] ?? 0);
  const found = steps.findIndex((_, index) => numberOf(index) >= wanted);
  move(found < 0 ? last : found);
}

const actions = {
  first: () => move(0), back: () => move(at - 1), forward: () => move(at + 1), last: () => move(last),
  over, play: togglePlay, reveal,
};
const keys = {
  Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "forward", PageDown: "forward", End: "last",
  o: "over", " ": "play", r: "reveal", p: "predict",
};

function start() {
  for (const [id, action] of Object.entries(actions)) $(id).addEventListener("click", action);
  document.addEventListener("keydown", (event) => {
    const id = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const isOwn = event.key === " " && event.target.closest?.("button, summary, [type=checkbox]");
    if (!id || isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    $(id).click();
  });
  $("slider").addEventListener("input", () => move(Number($("slider").value)));
  $("predict").addEventListener("change", () => go(at));
  $("whole").addEventListener("toggle", () => $("derivation").children.length > 0 || fillDerivation());
  addEventListener("hashchange", followAddress);
  addEventListener("resize", () => { fit(); show(); });
  addEventListener("beforeprint", () => { $("whole").open = true; layout = 0; fillDerivation(); });
  addEventListener("afterprint", fit);

  $("title").textContent = run.title;
  $("slider").max = last;
  $("state").hidden = !steps[0].at;
  $("source-panel").hidden = run.sources.length === 0;
  $("output-panel").hidden = !run.output;
  $("preamble").append(...run.preamble.map((line) => element("div", "", drawn(runsOf(line)))));
  $("derivation").className = isLong ? "long" : "";
  $("whole").open = !isLong;
  fit();
  fillDerivation();
  followAddress();
}

start();

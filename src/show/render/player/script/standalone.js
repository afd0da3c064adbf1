// The page that `--format html` writes: one run, whose step is in the address.

import { setAddress } from "./address.js";
import { LONG_DERIVATION, wholeDerivation } from "./derivation.js";
import { Player } from "./player.js";
import { Run } from "./run.js";
import { $, bringIn, element } from "./text.js";

const theRun = new Run(JSON.parse($("data").textContent));

/** @type {import("./player.js").PlayerPage["showSource"]} */
function showProgram([number, start, end] = [0, 0, 0], isWrong) {
  if (theRun.data.sources.length === 0) return;
  const [file, line, text] = theRun.data.sources[number];
  const mark = start < end ? [element("mark", isWrong ? "wrong" : "", text.slice(start, end))] : [];
  $("file").textContent = (file ?? "Program") + (line > 1 ? `, from line ${line}` : "");
  $("source").replaceChildren(text.slice(0, start), ...mark, text.slice(end).trimEnd());
  bringIn($("source"), mark[0]);
}

const stepInAddress = () => theRun.indexOf(Number(/step=(\d+)/.exec(location.hash)?.[1] ?? 0));
const thePlayer = new Player({ showSource: showProgram, moved: (number) => setAddress(`#step=${number}`) });

$("title").textContent = theRun.data.title;
$("source-panel").hidden = theRun.data.sources.length === 0;
wholeDerivation().open = theRun.steps.length <= LONG_DERIVATION;
thePlayer.load(theRun, stepInAddress());
addEventListener("hashchange", () => thePlayer.move(stepInAddress()));

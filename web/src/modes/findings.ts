// The table of a class's audit.

import { element } from "../../../src/show/render/player/script/text.js";
import type { Finding } from "../protocol.ts";

export const VERDICTS = {
  agrees: { word: "agrees", colour: "right" },
  differs: { word: "differs", colour: "wrong" },
  error: { word: "not audited", colour: "unreadable" },
};

const KINDS = { value: "wrong answer", error: "crashes", syntax: "cannot parse", endless: "never ends" };

export function findingsTable(rows: Finding[], open: (row: Finding) => void): HTMLElement {
  const line = (row: Finding) => {
    const name = element("button", "", row.file);
    name.addEventListener("click", () => open(row));
    const { word, colour } = VERDICTS[row.verdict];
    const forms = row.differences.map(({ form, kind }) => element("div", "", element("code", "", form), `: ${KINDS[kind]}`));
    return element("tr", colour, element("td", "", name), element("td", "", element("b", "", word)), element("td", "", ...forms));
  };
  const head = element("tr", "", ...["Submission", "Verdict", "Forms"].map((title) => element("th", "", title)));
  return element("table", "", element("thead", "", head), element("tbody", "", ...rows.map(line)));
}

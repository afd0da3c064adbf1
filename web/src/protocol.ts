// What the page may ask of the engine, and the answers that `src/web` gives.

import type { RunData } from "../../src/show/render/player/script/run.js";

/** Settings and flags, each under its name. */
export type Fields = Record<string, string>;
export type DroppedFile = { path: string; bytes: Uint8Array };
/** A line from 1, and a column from 0. */
export type Position = [line: number, column: number];
export type Problem = { message: string; details: string[]; range: { file: string | null; from: Position; to: Position } | null };
export type Failed = { error: Problem };
export type Colour = [from: number, to: number, role: string];

export type Catalogue = {
  settings: { name: string; about: string; concern: string; words: string[] | null; values: string; usual: string }[];
  chapters: { name: string; languages: string[] }[];
  transcripts: { group: string; name: string; about: string }[];
  kinds: string[];
};

export type Traced = { run?: RunData | null; error: Problem | null; isCut?: boolean };
export type PromptState = { prompt: string; isPending: boolean; offersTerm: boolean; settings: Fields };
export type Completions = { kept: string; choices: { display: string; replacement: string }[] };

export type Verdict = "right" | "wrong" | "unreadable" | "undecided" | "unfinished";
export type Mark = {
  line: number; result: Verdict; lines: string[];
  message?: string; wrote?: string; expected?: string; explanation?: string; notes?: string[];
};
export type Checked = { marks: Mark[]; summary: { verdict: Verdict; lines: string[] }; lastTerm: string };
export type FileRow = {
  file: string; verdict: Verdict; line: number | null; mistake: string | null; text: string | null;
  place?: string; reason?: string; inferred?: string;
};
export type CheckedClass = { rows: FileRow[]; tally: { lines: string[] }; gradebook: string };

export type QuizMark = {
  typed: string; label: string; result: "right" | "wrong" | "unreadable" | "skipped" | "unmatched";
  answer?: string; explanation?: string; mistake?: string | null; wanted?: string;
  review: { program: string; settings: Fields } | null;
};
export type Question = { text: string; figure: string; marks: QuizMark[] };
export type Quiz = { questions: Question[]; asking: { label: string; hint: string } | null; score: { right: number; answered: number } };

export type Unpacked = { main: string; texts: Record<string, string>; isClass?: boolean };
export type Difference = { form: string; kind: "value" | "error" | "syntax" | "endless"; program: string };
export type Finding = {
  file: string; verdict: "agrees" | "differs" | "error"; differences: Difference[];
  /** A sentence for each difference, what there is to say beside them, and how the audit went. */
  sentences: string[]; conclusion: string | null; remarks: string[];
};
export type Audited = { rows: Finding[]; summary: string[]; gradebook: string };

export type Jobs = {
  catalogue(): Catalogue;
  validate(fields: Fields): Partial<Failed>;
  colours(fields: Fields, text: string): Colour[];
  openProgram(file: DroppedFile): { text: string; lang: string | null } | Failed;
  trace(fields: Fields, program: string): Traced;
  value(fields: Fields, program: string): { value: string } | Failed;
  checkText(fields: Fields, text: string): Checked | Failed;
  checkFiles(fields: Fields, files: DroppedFile[], damaged: string[]): CheckedClass | Failed;
  quiz(fields: Fields, options: string, answers: string, columns: number): Quiz | Failed;
  unpackInterpreter(files: DroppedFile[]): Unpacked | Failed;
  audit(fields: Fields, entry: string, flags: string[], files: DroppedFile[]): Audited | Failed;
  // These share one session, whose bindings last from each to the next.
  configure(fields: Fields): PromptState;
  enter(text: string, columns: number, rows: number): PromptState;
  cancel(): PromptState;
  addFiles(files: DroppedFile[]): null;
  complete(line: string): Completions;
};

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module; memory: ArrayBuffer | null }
  | { kind: "job"; name: keyof Jobs; parameters: unknown[] };

/** What the engine says while it works. */
export type Report =
  | { kind: "print"; text: string; isCut: boolean }
  | { kind: "progress"; message: string | undefined }
  | { kind: "download"; name: string; bytes: Uint8Array<ArrayBuffer> }
  | { kind: "reading"; name: string };

export type FromWorker =
  | Report
  | { kind: "done"; answer: unknown; memory: ArrayBuffer | null; isBloated: boolean }
  | { kind: "trap"; message: string };

// What this browser keeps for the person: their own texts, the prompt's history and the type size.

import type { Link, ModeName } from "./link.ts";

/** How many of a mode's texts are kept. */
const DRAFTS = 12;

export type Draft = Link & { src: string };
type Stored = { zoom: number; history: string[] } & Record<`drafts-${ModeName}`, Draft[]>;

/** This stands in where a browser refuses its storage, as some do inside a frame. */
const thisVisit = new Map<string, string>();

export function stored<Key extends keyof Stored>(key: Key): Stored[Key] | undefined {
  try {
    return JSON.parse(thisVisit.get(key) ?? localStorage.getItem(`valueof-${key}`) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

export function store<Key extends keyof Stored>(key: Key, value: Stored[Key]): void {
  try {
    localStorage.setItem(`valueof-${key}`, JSON.stringify(value));
    thisVisit.delete(key);
  } catch {
    thisVisit.set(key, JSON.stringify(value));
  }
}

/** The texts that the person has typed in a mode, the latest first. */
export const drafts = (mode: ModeName): Draft[] => stored(`drafts-${mode}`) ?? [];

/** Keeps `draft`. It takes the place of the one that it was edited from, and of no other. */
export function keepDraft(draft: Draft, editedFrom: string): void {
  const others = drafts(draft.mode).filter(({ src }) => src !== editedFrom && src !== draft.src);
  store(`drafts-${draft.mode}`, [draft, ...others].slice(0, DRAFTS));
}

// Files that are dropped or chosen, and files that are downloaded.

import { $, element, field } from "../../src/show/render/player/script/text.js";
import type { DroppedFile } from "./protocol.ts";

const MOST_FILES = 5_000;
const MOST_BYTES = 256 << 20;

type Found = { path: string; file: File };

const isHidden = (path: string): boolean => path.split("/").some((name) => name.startsWith("."));

async function inside(entry: FileSystemEntry, found: Found[]): Promise<void> {
  if (found.length > MOST_FILES || isHidden(entry.name)) return;
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    found.push({ path: entry.fullPath.slice(1), file });
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const next = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await next(); batch.length > 0; batch = await next()) {
    for (const each of batch) await inside(each, found);
  }
}

async function droppedIn(transfer: DataTransfer): Promise<Found[]> {
  // These are gone once the event has returned, so all are taken first.
  const items = Array.from(transfer.items, (item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found: Found[] = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await inside(entry, found);
    else if (file) found.push({ path: file.name, file });
  }
  return found;
}

async function contents(found: Found[]): Promise<DroppedFile[]> {
  if (found.length > MOST_FILES) throw new Error("That is more than 5,000 files.");
  if (found.reduce((sum, { file }) => sum + file.size, 0) > MOST_BYTES) throw new Error("Those files have more than 256 MiB.");
  return Promise.all(found.map(async ({ path, file }) => ({ path, bytes: new Uint8Array(await file.arrayBuffer()) })));
}

/** Calls `take` for files that are dropped anywhere on the page, or chosen with one of its buttons. */
export function onFiles(take: (files: Promise<DroppedFile[]>) => void): void {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  const drop = (event: DragEvent) => {
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.remove("dropping");
    take(droppedIn(event.dataTransfer).then(contents));
  };
  // It is heard on the way down, or the editor would take the file as text to insert.
  addEventListener("drop", drop, { capture: true });
  for (const id of ["files", "folder"]) {
    for (const button of document.querySelectorAll(`[data-chooses=${id}]`)) button.addEventListener("click", () => $(id).click());
    $(id).addEventListener("change", () => {
      const found = Array.from(field(id).files ?? [], (file) => ({ path: file.webkitRelativePath || file.name, file }));
      take(contents(found.filter(({ path }) => !isHidden(path))));
      field(id).value = "";
    });
  }
}

export function download(name: string, contents: BlobPart): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// What the user dropped or opened, as things to list: a file, a package or a folder.
import type { ProfileFile } from "../../wasm/verdict.ts";

/** The limits of package validator. Here they keep a mistaken drop out of memory. */
const mostBytes = 128 * 1024 * 1024;
const mostFiles = 10_000;

export interface Source {
  name: string;
  files: ProfileFile[];
}

/** A file, with its path from the folder that was picked, or its bare name. */
export type Picked = [path: string, file: File];

const isLeftOut = (name: string) => /^(\..*|examples?|node_modules)$/i.test(name);

function tooMany(path: string): Error {
  return new Error(`${path}: the profiles are past barscheck's limit of ${mostFiles} files`);
}

function isWanted(path: string): boolean {
  const [, ...within] = path.split("/");
  return within.length === 0 || (!within.some(isLeftOut) && /\.(json|xml|tgz)$/i.test(path));
}

async function walk(entry: FileSystemEntry, found: Picked[]): Promise<void> {
  const path = entry.fullPath.slice(1);
  if (found.length > mostFiles) throw tooMany(path);
  if (entry.isFile) {
    if (isWanted(path))
      found.push([path, await new Promise((...settle) => (entry as FileSystemFileEntry).file(...settle))]);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const next = () => new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle));
  for (let batch = await next(); batch.length > 0; batch = await next()) {
    for (const child of batch) if (!isLeftOut(child.name)) await walk(child, found);
  }
}

export function chosen(files: Iterable<File>): Picked[] {
  return [...files].map((file) => [file.webkitRelativePath || file.name, file]);
}

export async function dropped(transfer: DataTransfer): Promise<Picked[]> {
  // A drop can be read only during its event.
  const items = [...transfer.items].map((item) => [item.webkitGetAsEntry(), item.getAsFile()] as const);
  const found: Picked[] = [];
  for (const [entry, file] of items) {
    if (entry?.isDirectory) await walk(entry, found);
    else if (file) found.push([file.name, file]);
  }
  return found;
}

export async function readSources(picked: Picked[]): Promise<Source[]> {
  const sources = new Map<string, Source>();
  let size = 0;
  const wanted = picked.filter(([path]) => isWanted(path)).sort(([a], [b]) => (a < b ? -1 : 1));
  if (wanted.length === 0) throw new Error("There is no file there that ends in .json, .xml or .tgz");
  for (const [index, [path, file]] of wanted.entries()) {
    size += file.size;
    if (index === mostFiles) throw tooMany(path);
    if (size > mostBytes) throw new Error(`${path}: the profiles are past barscheck's limit of ${mostBytes >> 20} MB`);
    const name = path.replace(/\/.*/s, "/");
    const source = sources.get(name) ?? { name, files: [] };
    sources.set(name, source);
    source.files.push({ name: path, content: new Uint8Array(await file.arrayBuffer()) });
  }
  return [...sources.values()];
}

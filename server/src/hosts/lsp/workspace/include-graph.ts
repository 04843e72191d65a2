import { lstat, readdir } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { URI } from 'langium';
import { isInside } from '../../worker/file-access.js';
import type { FeederSharedServices } from '../services.js';
import { Source } from './source.js';

const FEEDER_FILE = /\.feeder$/i;
const PASSED_OVER = /(^|[\\/])(\.|node_modules([\\/]|$))/;
/** A link to a folder above can give one file endless names. */
const MOST_FILES = 10_000;
/** Spares most files the split into words. */
const MAY_INCLUDE = /include/i;

/** Which files include which, among the open documents and the workspace's `.feeder` files. */
export class IncludeGraph {
  /** Settles when the latest look at the disk has ended. */
  ready: Promise<unknown> = Promise.resolve();
  private readonly onDisk = new Map<string, { stamp: string; includes: URI[] }>();

  constructor(private readonly shared: FeederSharedServices) {}

  /** Looks again at these files and folders, and gives the files that are new, changed or gone. */
  refresh(paths: readonly string[] = this.shared.workspace.Files.folders): Promise<URI[]> {
    const changed = this.ready.then(() => this.scan(paths));
    this.ready = changed;
    return changed;
  }

  /** The file, and all that it includes directly or through others. */
  filesOf(root: URI): URI[] {
    return reach(root, (uri) => this.includesOf(uri));
  }

  /** The file, and all that include it directly or through others. */
  filesAbove(file: URI, includers = this.includers()): URI[] {
    return reach(file, (uri) => includers.get(uri.toString()) ?? []);
  }

  /** The outermost files that include this one, or else the file itself. */
  rootsOf(file: URI): URI[] {
    const includers = this.includers();
    const above = this.filesAbove(file, includers);
    const roots = above.filter((uri) => !includers.has(uri.toString()));
    // In a circle no file is outermost.
    return roots.length > 0 ? roots : above;
  }

  private includers(): Map<string, URI[]> {
    const includers = new Map<string, URI[]>();
    const known = new Set([...this.onDisk.keys(), ...this.shared.workspace.TextDocuments.keys()]);
    const files = new Map([...known].sort().map((name) => [name, URI.parse(name)]));
    // The loop also visits what it adds: an included file may lie outside the workspace, or have another ending.
    for (const uri of files.values()) {
      if (files.size > known.size + MOST_FILES) break;
      for (const included of this.includesOf(uri)) {
        const name = included.toString();
        if (!includers.get(name)?.push(uri)) includers.set(name, [uri]);
        files.set(name, included);
      }
    }
    return includers;
  }

  private includesOf(uri: URI): URI[] {
    const { Files, TextDocuments } = this.shared.workspace;
    const scanned = TextDocuments.get(uri) ? undefined : this.onDisk.get(uri.toString());
    if (scanned) return scanned.includes;
    return MAY_INCLUDE.test(Files.textOf(uri) ?? '') ? this.includesIn(Files.sourceOf(uri)) : [];
  }

  private includesIn(source: Source): URI[] {
    return source.paths('include').flatMap(({ text }) => this.shared.workspace.Files.resolve(text, source.uri) ?? []);
  }

  private async scan(paths: readonly string[]): Promise<URI[]> {
    const { Files } = this.shared.workspace;
    const gone = new Set(
      [...this.onDisk.keys()].filter((uri) => paths.some((path) => isInside(path, URI.parse(uri).fsPath))),
    );
    const changed: URI[] = [];
    for await (const path of feederFilesIn(paths, Files.folders)) {
      const [uri, stamp] = [URI.file(path), Files.stampOf(path)];
      if (stamp === '') continue;
      gone.delete(uri.toString());
      if (this.onDisk.get(uri.toString())?.stamp === stamp) continue;
      const text = Files.textOnDisk(path) ?? '';
      const includes = MAY_INCLUDE.test(text) ? this.includesIn(new Source(uri, text)) : [];
      this.onDisk.set(uri.toString(), { stamp, includes });
      changed.push(uri);
    }
    for (const uri of gone) this.onDisk.delete(uri);
    return [...changed, ...[...gone].map((uri) => URI.parse(uri))];
  }
}

function reach(start: URI, next: (uri: URI) => URI[]): URI[] {
  const found = new Map([[start.toString(), start]]);
  for (const uri of found.values()) {
    if (found.size > MOST_FILES) break;
    for (const other of next(uri)) if (!found.has(other.toString())) found.set(other.toString(), other);
  }
  return [...found.values()];
}

/** Hidden folders, `node_modules` and links to folders are not entered. */
async function* feederFilesIn(paths: readonly string[], roots: readonly string[]): AsyncGenerator<string> {
  for (const path of paths) {
    if (roots.every((root) => !isInside(root, path) || PASSED_OVER.test(relative(root, path)))) continue;
    const isFolder = roots.includes(path) || (await lstat(path).catch(() => undefined))?.isDirectory();
    if (isFolder) {
      const entries = await readdir(path, { withFileTypes: true }).catch(() => []);
      const inner = entries.filter((entry) => entry.isDirectory() || FEEDER_FILE.test(entry.name));
      yield* feederFilesIn(
        inner.map(({ name }) => join(path, name)),
        roots,
      );
    } else if (FEEDER_FILE.test(path)) {
      yield path;
    }
  }
}

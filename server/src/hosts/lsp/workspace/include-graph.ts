import { lstat, readdir } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { URI, type LangiumDocument } from 'langium';
import { isInclude } from '../../../language/generated/ast.js';
import { parseInBulk } from '../../../language/syntax/bulk-reader.js';
import { isInside } from '../../../language/paths.js';
import type { FeederSharedServices } from '../services.js';
import { modelOf } from '../words.js';

const FEEDER_FILE = /\.feeder$/i;
const PASSED_OVER = /(^|[\\/])(\.|node_modules([\\/]|$))/;
/** A link to a folder above can give one file endless names. */
const MOST_FILES = 10_000;
/** Spares most files the reading. */
const MAY_INCLUDE = /include/i;

/** Which files include which, among the open documents and the workspace's `.feeder` files. */
export class IncludeGraph {
  /** Settles when the latest look at the disk has ended. */
  ready: Promise<unknown> = Promise.resolve();
  private readonly onDisk = new Map<string, { stamp: string; includes: URI[] }>();
  /** The paths that an open file, or one outside the workspace, included when it had this text. */
  private readonly typed = new Map<string, { text: string; paths: string[] }>();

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

  /** The documents that are read together with this one, in any study. It comes first, and then what it includes. */
  documentsAround(document: LangiumDocument): LangiumDocument[] {
    const files = [document.uri, ...this.rootsOf(document.uri)].flatMap((root) => this.filesOf(root));
    const [, ...others] = new Map(files.map((file) => [file.toString(), file])).values();
    const { Files, Models } = this.shared.workspace;
    return [
      document,
      ...others.flatMap((file) => (Models.has(file) ? (Models.documentOf(file) ?? []) : Files.documentOf(file))),
    ];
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
    const { Files, Models, TextDocuments } = this.shared.workspace;
    const scanned = TextDocuments.get(uri) ? undefined : this.onDisk.get(uri.toString());
    if (scanned) return scanned.includes;
    if (Models.has(uri)) return [];
    const text = Files.textOf(uri) ?? '';
    const known = this.typed.get(uri.toString());
    const paths = known?.text === text ? known.paths : this.pathsIn(uri, text);
    if (paths.length > 0) this.typed.set(uri.toString(), { text, paths });
    else this.typed.delete(uri.toString());
    return paths.flatMap((path) => Files.resolve(path, uri) ?? []);
  }

  /** Most of a workspace's files are never opened, so those that have no tree yet are read in bulk. */
  private pathsIn(uri: URI, text: string): string[] {
    if (!MAY_INCLUDE.test(text)) return [];
    const document = this.shared.workspace.Files.knownDocument(uri, text);
    const { statements } = document ? modelOf(document) : parseInBulk(text).value;
    return statements.flatMap((statement) => (isInclude(statement) && statement.path) || []);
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
      const includes = this.pathsIn(uri, text).flatMap((typed) => Files.resolve(typed, uri) ?? []);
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

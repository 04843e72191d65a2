import { readdirSync, statSync, type Dirent } from 'node:fs';
import { isAbsolute } from 'node:path';
import { URI, type LangiumDocument } from 'langium';
import type { LangiumSharedServices } from 'langium/lsp';
import type { InitializeParams } from 'vscode-languageserver';
import { decodeText } from '../../../formats/decode.js';
import { pathNamedIn, type ReadFile } from '../../../language/files.js';
import { isSamePath } from '../../../language/paths.js';
import { documentPath, fileReader, refuseLinkOutside } from '../../worker/file-access.js';
import type { InitializationOptions } from '../protocol.js';
import { parsedText } from '../words.js';

/** The server's one way to files: open editors go before the disk, and an untrusted workspace is not left. */
export class WorkspaceFiles {
  /** The workspace's folders on disk. */
  folders: string[] = [];
  trusted = true;
  /** The text of edited files that are no feeders, by URI. */
  readonly unsaved = new Map<string, string>();
  /** Files that are read but not open. Langium does not hold them, so it does not check them. */
  private readonly parsed = new Map<string, LangiumDocument>();

  constructor(private readonly shared: LangiumSharedServices) {}

  initialize({ workspaceFolders, rootUri, initializationOptions }: InitializeParams): void {
    this.setFolders(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []));
    this.trusted = (initializationOptions as InitializationOptions | null | undefined)?.trusted !== false;
  }

  setFolders(uris: readonly string[]): void {
    this.folders = uris.map((uri) => URI.parse(uri)).flatMap((uri) => (uri.scheme === 'file' ? [uri.fsPath] : []));
  }

  pathOf(document: URI): string | undefined {
    return documentPath(document, this.folders);
  }

  /** The URI of a file that `document` leads to. Another scheme, such as Git's, holds other versions of the files. */
  uriOf(path: string | undefined, document: URI): URI {
    if (path === undefined || path === this.pathOf(document)) return document;
    const onDisk = URI.file(path);
    if (document.scheme === 'file' || document.scheme === 'untitled') return this.asOpened(onDisk);
    const sibling = document.with({ path: onDisk.path });
    return this.textInEditor(sibling) === undefined ? onDisk : sibling;
  }

  /** An `include` may spell a path in another letter case than the editor that has the file open. */
  private asOpened(uri: URI): URI {
    if (this.textInEditor(uri) !== undefined) return uri;
    const lowerCase = uri.toString().toLowerCase();
    const open = [...this.shared.workspace.TextDocuments.keys(), ...this.unsaved.keys()]
      .filter((each) => each.toLowerCase() === lowerCase)
      .map((each) => URI.parse(each));
    return open.find(({ fsPath }) => isSamePath(fsPath, uri.fsPath)) ?? uri;
  }

  /** The file that a path, as typed in `document`, leads to. Undefined for a relative one in a text that lies nowhere. */
  resolve(typed: string, document: URI): URI | undefined {
    const path = pathNamedIn(this.pathOf(document), typed);
    return isAbsolute(path) ? this.uriOf(path, document) : undefined;
  }

  /** Differs once the file on disk has changed. Empty where there is none that may be read. */
  stampOf(path: string): string {
    try {
      if (!this.trusted) refuseLinkOutside(this.folders, path);
      const { ino, size, mtimeMs, ctimeMs } = statSync(path);
      return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
    } catch {
      return '';
    }
  }

  /** Reads the files that `document` names. It throws where one cannot be read. */
  readerFor(document: URI): ReadFile {
    return (path) => {
      if (!isAbsolute(path)) throw new Error('save this file first, so that it has a folder');
      const text = this.textInEditor(this.uriOf(path, document));
      const open = text === undefined ? [] : [{ path, text }];
      return fileReader({ open, within: this.trusted ? undefined : this.folders })(path);
    };
  }

  /** Undefined where it cannot be read. */
  textOf(uri: URI): string | undefined {
    return this.textInEditor(uri) ?? this.textOnDisk(uri.fsPath);
  }

  private textInEditor(uri: URI): string | undefined {
    return this.shared.workspace.TextDocuments.get(uri)?.getText() ?? this.unsaved.get(uri.toString());
  }

  textOnDisk(path: string): string | undefined {
    try {
      return decodeText(fileReader({ within: this.trusted ? undefined : this.folders })(path));
    } catch {
      return undefined;
    }
  }

  /** A file's syntax tree as it is now, parsed once for each text. One that cannot be read has no statements. */
  documentOf(uri: URI, text = this.textOf(uri) ?? ''): LangiumDocument {
    const document =
      this.knownDocument(uri, text) ?? this.shared.workspace.LangiumDocumentFactory.fromString(text, uri);
    if (document === this.shared.workspace.LangiumDocuments.getDocument(uri)) this.parsed.delete(uri.toString());
    else this.parsed.set(uri.toString(), document);
    return document;
  }

  /** Undefined where this text has not been parsed. */
  knownDocument(uri: URI, text: string): LangiumDocument | undefined {
    const known = [this.shared.workspace.LangiumDocuments.getDocument(uri), this.parsed.get(uri.toString())];
    return known.find((document) => document && parsedText(document) === text);
  }

  /** Frees the memory that `documentOf` has gathered. */
  forgetDocuments(): void {
    this.parsed.clear();
  }

  /** Empty where the folder cannot or may not be read. */
  list(folder: string): Dirent[] {
    try {
      if (!this.trusted) refuseLinkOutside(this.folders, folder);
      return readdirSync(folder, { withFileTypes: true });
    } catch {
      return [];
    }
  }
}

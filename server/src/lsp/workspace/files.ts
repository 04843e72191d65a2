import { URI } from 'langium';
import type { LangiumSharedServices } from 'langium/lsp';
import type { InitializeParams } from 'vscode-languageserver';
import { decodeText } from '../../formats/decode.js';
import type { ReadFile } from '../../language/files.js';
import { documentPath, fileReader, isInside } from '../../worker/file-access.js';
import type { InitializationOptions } from '../protocol.js';

/** The server's one way to files: open editors go before the disk, and an untrusted workspace is not left. */
export class WorkspaceFiles {
  /** The workspace's folders on disk. */
  folders: string[] = [];
  trusted = true;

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
    if (document.scheme === 'file' || document.scheme === 'untitled') return onDisk;
    const sibling = document.with({ path: onDisk.path });
    return this.shared.workspace.TextDocuments.get(sibling) ? sibling : onDisk;
  }

  mayRead(path: string): boolean {
    return this.trusted || this.folders.some((folder) => isInside(folder, path));
  }

  /** Reads the files that `document` names. It throws where one cannot be read. */
  readerFor(document: URI): ReadFile {
    return (path) => {
      const editor = this.shared.workspace.TextDocuments.get(this.uriOf(path, document));
      const open = editor ? [{ path, text: editor.getText() }] : [];
      return fileReader({ open, within: this.trusted ? undefined : this.folders })(path);
    };
  }

  /** Undefined where it cannot be read. */
  textOf(uri: URI): string | undefined {
    const editor = this.shared.workspace.TextDocuments.get(uri);
    if (editor) return editor.getText();
    try {
      return decodeText(this.readerFor(uri)(uri.fsPath));
    } catch {
      return undefined;
    }
  }
}

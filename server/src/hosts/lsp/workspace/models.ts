import { URI, type LangiumDocument } from 'langium';
import type { Location } from 'vscode-languageserver';
import { Imports } from '../../../language/imported/imports.js';
import { formatOfIncluded } from '../../../language/imported/included.js';
import type { ImportedModel } from '../../../language/imported/model.js';
import { rangeOf } from '../ranges.js';
import type { FeederSharedServices } from '../services.js';

/**
 * The other tools' models that studies include. Each stands in the include graph as a document of its statements, under
 * the URI of its main file, so that its names are found like any others. Nobody sees that document, and nothing edits it.
 */
export class IncludedModels {
  readonly imports = new Imports((model) => this.latest.set(URI.file(model.conversion.path).toString(), model));
  private readonly latest = new Map<string, ImportedModel>();
  private readonly documents = new WeakMap<ImportedModel, LangiumDocument>();

  constructor(private readonly shared: FeederSharedServices) {}

  /** Whether the file is another tool's, imported yet or not. */
  has(uri: URI): boolean {
    if (this.latest.has(uri.toString())) return true;
    if (/\.feeder$/i.test(uri.path) || this.shared.workspace.TextDocuments.get(uri)) return false;
    try {
      const path = uri.fsPath;
      return formatOfIncluded({ path, bytes: this.shared.workspace.Files.readerFor(uri)(path) }) !== undefined;
    } catch {
      return false;
    }
  }

  /** For a file that has been read as feeder text. */
  forget(uri: URI): void {
    this.latest.delete(uri.toString());
  }

  /** Undefined until a study that includes it has been read. It is parsed when a name is first sought in it. */
  documentOf(uri: URI): LangiumDocument | undefined {
    const model = this.latest.get(uri.toString());
    if (!model) return undefined;
    const document =
      this.documents.get(model) ?? this.shared.workspace.LangiumDocumentFactory.fromString(model.text, uri);
    this.documents.set(model, document);
    return document;
  }

  /** Where the user's own files state what stands here. Any other location stays as it is. */
  originOf(location: Location): Location {
    const origin = this.latest.get(location.uri)?.origins.at(location.range.start.line);
    return origin?.file === undefined ? location : { uri: URI.file(origin.file).toString(), range: rangeOf(origin) };
  }
}

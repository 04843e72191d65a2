// Which documents the server holds, and which of them a change concerns.
import {
  DefaultDocumentBuilder,
  DefaultServiceRegistry,
  DefaultWorkspaceManager,
  DocumentState,
  type Cancellation,
  type LangiumCoreServices,
  type LangiumDocument,
  type URI,
} from 'langium';
import { dependenciesOf, forgetReading } from './reading.js';

/** Only open files are checked. What they include is read when it is needed. */
export class OpenFilesWorkspace extends DefaultWorkspaceManager {
  override shouldIncludeEntry(): boolean {
    return false;
  }
}

/** Whatever the editor sends is a feeder, also without the file ending or before it is saved. */
export class FeederServiceRegistry extends DefaultServiceRegistry {
  override getServices(): LangiumCoreServices {
    return this.all[0];
  }
}

export class FeederDocumentBuilder extends DefaultDocumentBuilder {
  override resetToState(document: LangiumDocument, state: DocumentState): void {
    forgetReading(document);
    super.resetToState(document, state);
  }

  /** Files that are not open are not held, but a change to one still concerns the files that read it. */
  override update(changed: URI[], deleted: URI[], token?: Cancellation.CancellationToken): Promise<void> {
    const touched = [...changed, ...deleted];
    const names = new Set(touched.map(String));
    for (const document of this.langiumDocuments.all) {
      if (dependenciesOf(document).some((name) => names.has(name))) this.resetToState(document, DocumentState.Parsed);
    }
    const isOpen = (uri: URI): boolean => this.textDocuments?.get(uri) !== undefined;
    const closed = touched.filter((uri) => !isOpen(uri) && this.langiumDocuments.hasDocument(uri));
    return super.update(touched.filter(isOpen), closed, token);
  }
}

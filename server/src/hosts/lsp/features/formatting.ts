import type { LangiumDocument } from 'langium';
import type { Formatter } from 'langium/lsp';
import type { DocumentRangeFormattingParams, TextEdit } from 'vscode-languageserver';
import { formatFeederText } from '../../../language/format.js';

export class FeederFormatter implements Formatter {
  readonly formatOnTypeOptions = undefined;

  /** One edit for each line that changes, so that the cursor and the marks on other lines stay. */
  formatDocument({ textDocument }: LangiumDocument): TextEdit[] {
    const text = textDocument.getText();
    const [before, after] = [text, formatFeederText(text)].map((version) => version.split(/(\r\n?|\n)/));
    const edits: TextEdit[] = [];
    for (let index = 0; index < before.length; index += 2) {
      // The formatter keeps the lines, but may end the last one.
      const newText = index === before.length - 1 ? after.slice(index).join('') : after[index];
      const range = {
        start: { line: index / 2, character: 0 },
        end: { line: index / 2, character: before[index].length },
      };
      if (newText !== before[index]) edits.push({ range, newText });
    }
    return edits;
  }

  formatDocumentRange(document: LangiumDocument, { range: { start, end } }: DocumentRangeFormattingParams): TextEdit[] {
    const lastLine = end.character === 0 && end.line > start.line ? end.line - 1 : end.line;
    return this.formatDocument(document).filter(
      ({ range }) => range.start.line >= start.line && range.start.line <= lastLine,
    );
  }

  formatDocumentOnType(): TextEdit[] {
    return [];
  }
}

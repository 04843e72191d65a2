import type { LangiumDocument } from 'langium';
import type { Formatter } from 'langium/lsp';
import type { DocumentRangeFormattingParams, TextEdit } from 'vscode-languageserver';
import { formatFeederText } from '../../../language/format.js';
import { tokenOf } from '../../../language/syntax/places.js';
import { commentsOf, modelOf, parsedText } from '../words.js';

/** Langium's `AbstractFormatter` spaces one node at a time, and so cannot align the columns of neighbouring lines. */
export class FeederFormatter implements Formatter {
  readonly formatOnTypeOptions = undefined;

  /** One edit for each line that changes, so that the cursor and the marks on other lines stay. */
  formatDocument(document: LangiumDocument): TextEdit[] {
    const { lexerErrors, parserErrors } = document.parseResult;
    const text = parsedText(document);
    // A line that the tree lacks would be taken for a blank one.
    if (text === undefined || lexerErrors.length + parserErrors.length > 0) return [];
    const syntax = { statements: modelOf(document).statements, comments: commentsOf(document).map(tokenOf) };
    const [before, after] = [text, formatFeederText(text, syntax)].map((version) => version.split(/(\r\n?|\n)/));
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

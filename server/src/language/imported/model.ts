// Another tool's files as statements. They pass through the reader like any others, but their places are the user's own.
import type { ParseResult } from 'langium';
import { hasErrors, START_OF_FILE, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Format } from '../../formats/import/importers.js';
import type { Hint, OptionName } from '../../formats/import/options.js';
import type { Place } from '../../network/place.js';
import type { Model } from '../generated/ast.js';
import type { Problem } from '../problems.js';
import { parseImported } from '../syntax/bulk-reader.js';
import type { WrittenLine } from '../write-feeder.js';

export interface Conversion {
  /** The file, or the first of the tables. */
  path: string;
  /** What the importer has to say. */
  notes: Diagnostic[];
  /** The options without which it cannot go on. */
  missing: ReadonlyMap<OptionName, Hint>;
  /** Absent where the importer gave up. */
  written?: { format: Format; lines: WrittenLine[] };
}

const ABOUT_A_VALUE = /^(value|unit|property|statement|range|tap|ratio|zip|setting|winding)-/;
const LONGEST_SHOWN = 200;

export class ImportedModel {
  /** Without the default limit, which the reader is left to add, and to say so. */
  readonly text: string;
  /** For each line of the text, where the user's files state it. */
  readonly origins: readonly Place[];
  readonly tree: ParseResult<Model>;
  /** Those in which its statements and its notes lie. */
  readonly files: readonly string[];
  readonly leavesLimitToDefault: boolean;
  private lineAt?: Map<Place, number>;

  constructor(readonly conversion: Conversion) {
    const { path, notes, written } = conversion;
    const lines = written?.lines ?? [];
    this.text = lines.map(({ text, isDefault }) => `${isDefault ? '' : text}\n`).join('');
    this.origins = lines.map(({ place = START_OF_FILE }) => ({ file: path, ...place }));
    this.tree = parseImported(this.text, this.origins);
    this.files = [...new Set([path, ...[...this.origins, ...notes].map(({ file = path }) => file)])];
    this.leavesLimitToDefault = lines.some(({ isDefault }) => isDefault);
  }

  has(place: Place): boolean {
    return this.lineOf(place) !== undefined;
  }

  /**
   * The reader's problem at one of `origins`, for someone who has not seen the text: a bad value is shown in its
   * statement. Undefined for what lies behind a refused branch, which is cut off only because of that refusal.
   */
  reworded({ replacement: _, related, ...problem }: Problem, place: Place): Problem | undefined {
    const { notes, written } = this.conversion;
    const { code } = problem;
    if ((code === 'island' || code === 'bus-unknown') && hasErrors(notes)) return undefined;
    const statement = ABOUT_A_VALUE.test(code) && written?.lines[this.lineOf(place) ?? 0].text.slice(0, LONGEST_SHOWN);
    const more = statement
      ? ` It imports as: ${statement}`
      : code.startsWith('loop')
        ? ` ${written?.format.howToOpen}`
        : '';
    const others = related?.filter(({ line, file }) => line !== place.line || file !== place.file);
    return { ...problem, message: problem.message + more, ...(others && { related: others }) };
  }

  private lineOf(place: Place): number | undefined {
    return (this.lineAt ??= new Map(this.origins.map((origin, index) => [origin, index]))).get(place);
  }
}

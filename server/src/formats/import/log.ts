// What an import has to say: errors, and what it left out, changed or assumed, each kind once with its count.
import { START_OF_FILE, type Diagnostic, type Severity } from '../../diagnostics/diagnostic.js';
import type { Place } from '../../network/place.js';
import type { DroppedLimit } from '../../network/study/dropped.js';
import { IMPORT_OPTIONS, type Hint, type OptionName } from './options.js';

/** They are stable, and docs/reference/diagnostics.md explains each. */
export const IMPORT_CODES = {
  'import-invalid': 'error',
  'import-unsupported': 'error',
  'import-option-missing': 'error',
  'import-assumed': 'warning',
  'import-limit-dropped': 'warning',
  'import-changed': 'info',
  'import-left-out': 'info',
  'too-large': 'error',
} as const satisfies Record<string, Severity>;

type Code = keyof typeof IMPORT_CODES;

/** Ends an import. Without a place it is about the file as a whole. */
export class ImportError extends Error {
  constructor(
    message: string,
    readonly place?: Place,
    readonly code: Code = 'import-invalid',
  ) {
    super(message);
  }
}

export function tooLarge(what: string, most: number, place?: Place): ImportError {
  return new ImportError(`At most ${most.toLocaleString('en')} ${what} can be imported.`, place, 'too-large');
}

/** One of the things that a finding is about, or `count` of them. */
export interface Subject {
  name?: string;
  place?: Place;
  count?: number;
}

interface Finding {
  code: Code;
  what: string;
  why: string;
  count: number;
  names: string[];
  place?: Place;
}

const MOST_NAMED = 5;
const OPENINGS: Partial<Record<Code, string>> = {
  'import-unsupported': 'Cannot import ',
  'import-left-out': 'Left out: ',
};

export class ImportLog {
  /** The options without which the import cannot go on. */
  readonly missing = new Map<OptionName, Hint>();
  private readonly findings = new Map<string, Finding>();
  private readonly others: Diagnostic[] = [];

  constructor(private readonly file: string) {}

  /** For what has no effect on the power flow. In `what`, a plural ending stands in brackets: `bus[es]`. */
  leaveOut(what: string, subject: Subject, why = ''): void {
    this.count('import-left-out', what, why, subject);
  }

  /** For what is written in another form that gives the same power flow. */
  change(what: string, subject: Subject, how: string): void {
    this.count('import-changed', what, how, subject);
  }

  /** For what the user should look at, since the result may not be the one that they expect. */
  warn(what: string, subject: Subject, why: string): void {
    this.count('import-assumed', what, why, subject);
  }

  /** For a limit that the file states and the feeder does not have, so that an answer may break it. */
  dropLimit(what: string, subject: Subject, why: string): void {
    this.count('import-limit-dropped', what, why, subject);
  }

  /** For what cannot be carried over and would change the result. The import goes on, to find all of it. */
  refuse(what: string, subject: Subject, why: string): void {
    this.count('import-unsupported', what, why, subject);
  }

  need(option: OptionName, why: string, place?: Place, hint: Omit<Hint, 'why'> = {}): void {
    if (this.missing.has(option)) return;
    this.missing.set(option, { why, ...hint });
    const { flag, placeholder, choices } = IMPORT_OPTIONS[option];
    const value = quoted(hint.suggestion) ?? choices?.join('|') ?? placeholder.toUpperCase();
    this.add('import-option-missing', `${why} Give it with: feeder import ${flag} ${value}`, place);
  }

  add(code: Code, message: string, place?: Place): void {
    this.others.push(this.diagnostic(code, message, place));
  }

  get diagnostics(): Diagnostic[] {
    const counted = [...this.findings.values()].map((it) => this.diagnostic(it.code, messageOf(it), it.place));
    return [...this.others, ...counted];
  }

  /** They become statements of the feeder, so that every verdict on it can name them. */
  get droppedLimits(): DroppedLimit[] {
    const dropped = [...this.findings.values()].filter(({ code }) => code === 'import-limit-dropped');
    return dropped.map((finding) => ({ what: subjectOf(finding), place: finding.place }));
  }

  private diagnostic(code: Code, message: string, place: Place = START_OF_FILE): Diagnostic {
    return { severity: IMPORT_CODES[code], code, message, ...place, file: place.file ?? this.file };
  }

  private count(code: Code, what: string, why: string, { name, place, count = 1 }: Subject): void {
    if (count === 0) return;
    const key = what + why;
    const finding = this.findings.get(key) ?? { code, what, why, count: 0, names: [], place };
    this.findings.set(key, finding);
    finding.count += count;
    if (name !== undefined && finding.names.length < MOST_NAMED) finding.names.push(shortened(name));
  }
}

function messageOf(finding: Finding): string {
  return `${OPENINGS[finding.code] ?? ''}${subjectOf(finding)}. ${finding.why}`.trimEnd();
}

function subjectOf({ what, count, names }: Finding): string {
  const noun = what.replace(/\[(e?s)\]/g, count === 1 ? '' : '$1');
  const which = names.length === 0 ? '' : ` (${names.join(', ')}${count > names.length ? ', …' : ''})`;
  return `${count} ${noun}${which}`;
}

/** As a shell takes it. */
function quoted(value?: string): string | undefined {
  return value === undefined || /^[\p{L}\d,=_-]{1,200}$/u.test(value) ? value : shown(value);
}

function shortened(text: string): string {
  return (text.length > 40 ? `${text.slice(0, 39)}…` : text).replace(/\p{Cc}/gu, ' ');
}

/** Users' text in a message. */
export function shown(text: string): string {
  return `'${shortened(text)}'`;
}

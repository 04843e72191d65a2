// What holds for all the tables. Each value comes from a column, or else an option, or else a title such as
// "Base: 12.66 kV, 10 MVA", and is looked for only when it is needed.
import type { ImportJob } from '../import/importer.js';
import type { OptionName } from '../import/options.js';
import { numberOf } from '../table.js';
import type { Sheet } from './sections.js';

export type Bases = Record<'kv' | 'kva' | 'hertz' | 'powerFactor', () => number>;

const USUAL_HERTZ = 50;
const POWER_FACTOR = /(?:power factor|\bp\.?f\b|\bcos ?\(?(?:phi|φ))\D{0,40}(0[.,]\d+)(?!\d|\s*lead)/gi;

const before = (unit: string): RegExp => new RegExp(`(?<!\\d[.,]?|\\.|/ ?)(\\d+(?:[.,]\\d+)?)\\s*${unit}\\b`, 'gi');

export function basesOf(sheets: readonly Sheet[], { options, log }: ImportJob): Bases {
  const notes = sheets.flatMap((sheet) => sheet.notes).map(({ cells }) => cells.join(' ').slice(0, 500));
  const onBases = notes.filter((note) => /base/i.test(note));
  const settle = (option: OptionName, noted: () => number, found: string, why: string): (() => number) =>
    once(() => {
      if (options[option] !== undefined) return Number(options[option]);
      const value = noted();
      if (value > 0) log.add('import-assumed', `${found.replace('#', `${value}`)}, from the text around the table.`);
      else log.need(option, why);
      return value;
    });
  const level = levelOf(sheets);
  const kv = settle(
    'baseKv',
    () => onlyNumber(notes, before('kV')),
    'The base is taken to be # kV',
    'The tables do not give the nominal voltage.',
  );
  const mva = settle(
    'baseMva',
    () => onlyNumber(onBases, before('MVA')),
    'The base is taken to be # MVA',
    'Per-unit values need their base power.',
  );
  return {
    kv: () => level ?? kv(),
    kva: () => 1000 * mva(),
    powerFactor: settle(
      'powerFactor',
      () => onlyNumber(notes, POWER_FACTOR),
      'The power factor is taken to be #',
      'A table has P or S, but neither Q nor a power factor.',
    ),
    hertz: once(() => {
      const stated = onlyNumber(notes, before('Hz'));
      if (!stated)
        log.add(
          'import-assumed',
          `Capacitances are taken at ${USUAL_HERTZ} Hz. A title such as '60 Hz' gives another.`,
        );
      return stated || USUAL_HERTZ;
    }),
  };
}

function once(find: () => number): () => number {
  let value: number | undefined;
  return () => (value ??= find());
}

/** NaN where the notes give none, or several. */
function onlyNumber(notes: readonly string[], pattern: RegExp): number {
  const stated = new Set(notes.flatMap((note) => [...note.matchAll(pattern)].map((match) => numberOf(match[1]))));
  return stated.size === 1 ? [...stated][0] : NaN;
}

function levelOf(sheets: readonly Sheet[]): number | undefined {
  const levels = new Set<number>();
  for (const section of sheets.flatMap((sheet) => sheet.sections)) {
    for (const row of section.rows) {
      const level = section.optional(row, 'baseKv');
      if (level === undefined || levels.add(section.column('baseKv')?.unit === 'v' ? level / 1000 : level).size === 1)
        continue;
      throw section.fault(row, 'This is a second voltage level, and tables carry no transformers.');
    }
  }
  return [...levels].at(0);
}

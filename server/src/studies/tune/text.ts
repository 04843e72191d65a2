import { scaleOf, type VoltageScale } from '../../network/voltage-scale.js';
import { decimal } from '../../present/numbers.js';
import { heading, type Subject } from '../../present/terminal/overview.js';
import { table } from '../../present/terminal/table.js';
import { harmless, paragraphs, styled, type Style } from '../../present/terminal/text.js';
import { comparisonOf, periodName, sidesOf, spanText } from '../../present/tuning/comparison.js';
import { digestTuning, type TuneDigest } from '../../present/tuning/digest.js';
import { ctNote, sheetOf, type SheetEntry } from '../../present/tuning/sheet.js';
import { obstacleLines, tuningVerdict } from '../../present/tuning/verdict.js';
import type { Tone } from '../../present/verdict.js';
import type { TuneResult } from './types.js';

const COLOURS: Record<Tone, Style> = { good: 'green', open: 'yellow', bad: 'red' };

export function tuneReport(subject: Subject, tuned: TuneResult): string[] {
  const { feeder, all } = subject;
  const result = digestTuning(tuned, feeder);
  const { tone, headline, answer, warning, dropped, details, proof, stop } = tuningVerdict(feeder, result, subject);
  const sheet = sheetOf(feeder, result);
  const obstacles = obstacleLines(feeder, result).map(harmless);
  const comparison = comparisonOf(feeder, result);
  return paragraphs([
    heading(subject),
    [
      `${styled(process.stdout, COLOURS[tone], headline)}: ${answer}`,
      ...[warning ?? [], dropped ?? []].flat().map((sentence) => styled(process.stdout, 'yellow', harmless(sentence))),
      ...details.map(harmless),
    ],
    ...(['regulator', 'capacitor'] as const).map((kind) =>
      settingsTable(
        sheet.filter((entry) => entry.kind === kind),
        all,
      ),
    ),
    [ctNote(sheet) ?? []].flat().map(harmless),
    obstacles.length > 1 ? [styled(process.stdout, 'bold', 'What stands in the way, worst first'), ...obstacles] : [],
    table(
      comparison.rows,
      [
        { title: ' ', cell: ({ title }) => title, left: true },
        ...comparison.sides.map((title, k) => ({ title, cell: ({ cells }: { cells: string[] }) => cells[k] })),
      ],
      { all },
    ),
    all ? periodTable(result, scaleOf(feeder)) : [],
    [proof ?? [], stop ?? [], `Tuned in ${decimal(result.seconds, 2)} s.`].flat(),
  ]);
}

/** A row for each control, and a column for each setting that is chosen. */
function settingsTable(entries: readonly SheetEntry[], all: boolean): string[] {
  const labels = new Set(entries.flatMap(({ settings }) => settings.map(({ label }) => label)));
  const cell = ({ settings }: SheetEntry, wanted: string): string => {
    const { relation, today, tuned = '' } = settings.find(({ label }) => label === wanted) ?? {};
    const was = today === undefined || today === tuned ? '' : `${today.replace(/ (V|A|kvar|s)$/, '')} → `;
    return `${relation ? `${relation} ` : ''}${was}${tuned}`;
  };
  return table(
    entries,
    [
      { title: entries[0]?.kind === 'regulator' ? 'Regulator' : 'Capacitor', cell: ({ name }) => name, left: true },
      ...[...labels].map((label) => ({ title: label, cell: (entry: SheetEntry) => cell(entry, label) })),
      {
        title: 'Goes by',
        cell: ({ kind, presumes }) => (kind === 'capacitor' ? presumes[0].replace('goes by ', '') : ''),
        left: true,
      },
      {
        title: 'Note',
        cell: ({ isProposed, remark }) => [isProposed ? 'new' : [], remark ?? []].flat().join(', '),
        left: true,
      },
    ],
    { all, most: Infinity },
  );
}

function periodTable(result: TuneDigest, scale: VoltageScale): string[] {
  const sides = sidesOf(result);
  const periods = result.tuned?.periods ?? [];
  const devices = (['taps', 'capacitors'] as const).flatMap((kind) =>
    Object.keys(periods.at(0)?.[kind] ?? {}).map((name) => ({
      title: name,
      cell: (t: number) => periods[t][kind][name],
    })),
  );
  return table(
    [...periods.keys()],
    [
      { title: result.levels ? 'Load' : 'Period', cell: (t) => periodName(result, t), left: !!result.levels },
      ...sides.map(({ name, operation }) => ({
        title: `${name} ${scale.unit}`,
        cell: (t: number) => spanText(scale, operation.periods[t]),
      })),
      ...devices,
    ],
    { all: true },
  );
}

import type { TapMode } from '../../engine/hosting/question.js';
import {
  answersOf,
  boundWords,
  capacityText,
  capacityIn,
  caveatsOn,
  proofSentence,
  questionSentence,
  rangeSentence,
  limitWords,
  MODE_NAMES,
  settingWords,
  stopSentence,
} from '../../present/hosting/words.js';
import { heading, type Subject } from '../../present/terminal/overview.js';
import { table, type Column } from '../../present/terminal/table.js';
import { harmless, paragraphs, styled } from '../../present/terminal/text.js';
import type { Capacities, Capacity, HostingResult } from './types.js';

/** Up to so many buses have their optimal settings printed, unless all is to be listed. */
const MOST_SETTINGS = 12;

export function hostingReport(subject: Subject, result: HostingResult): string[] {
  if (result.status === 'unsolved') {
    return paragraphs([heading(subject), [styled(process.stdout, 'red', 'The feeder has no power flow as it is.')]]);
  }
  const stop = stopSentence(result, subject);
  const answers = answersOf(result);
  const optimal = new Map(answers).get('optimal');
  const sentences = [
    questionSentence(result, subject.options),
    ...answers.map((answer) => rangeSentence(...answer)),
    proofSentence(optimal),
    ...caveatsOn(subject.feeder, result, result.buses, subject.options),
  ];
  return paragraphs([
    heading(subject),
    sentences.flatMap((sentence) => (sentence ? harmless(sentence) : [])),
    stop ? [styled(process.stdout, 'yellow', stop)] : [],
    busTable(subject, result, answers),
    settingLines(subject, optimal ?? {}),
  ]);
}

/** The bus that takes least comes first. */
function busTable({ feeder, all }: Subject, result: HostingResult, answers: [TapMode, Capacities][]): string[] {
  type Row = [name: string, capacity: Capacity];
  const rows = Object.entries(result.buses).sort(([, a], [, b]) => a.kw - b.kw);
  const optimal = new Map(answers).get('optimal') ?? {};
  const of = (capacities: Capacities, text: (capacity: Capacity) => string) => {
    return ([name]: Row): string => {
      const capacity = capacityIn(capacities, name);
      return capacity ? text(capacity) : '';
    };
  };
  const isOne = answers.length === 1;
  const columns: Column<Row>[] = [
    { title: 'Bus', cell: ([name]) => name, left: true },
    { title: 'Phases', cell: ([, { phases = '' }]) => phases, left: true },
    ...answers.map(([mode, capacities]) => ({
      title: isOne ? 'kW' : `${MODE_NAMES[mode]}, kW`,
      cell: of(capacities, capacityText),
    })),
    { title: 'Proven below', cell: of(optimal, boundWords) },
    { title: 'Period', cell: ([, { period }]) => (feeder.horizon.periods > 1 ? (period ?? '') : '') },
    {
      title: isOne ? 'Limited by' : `Limited by (${MODE_NAMES[result.taps].toLowerCase()})`,
      cell: ([, capacity]) => limitWords(feeder, capacity),
      left: true,
      isWhole: true,
    },
  ];
  return table(rows, columns, { all });
}

function settingLines({ feeder, all }: Subject, optimal: Capacities): string[] {
  const lines = Object.entries(optimal).flatMap(([name, { settings, period }]) => {
    const when = feeder.horizon.periods > 1 && period ? ` in period ${period}` : '';
    const words = settingWords(settings);
    return words ? [harmless(`Bus ${name}${when}: ${words}`)] : [];
  });
  if (lines.length > MOST_SETTINGS && !all) return ['--all lists the optimal settings for each bus.'];
  return lines.length > 0 ? [styled(process.stdout, 'bold', 'Optimal settings'), ...lines] : [];
}

import type { Capacity } from '../../../../server/src/engine/hosting/question.js';
import {
  boundWords,
  capacityIn,
  capacityText,
  caveatsOn,
  limitWords,
  MODE_NAMES,
  proofSentence,
  questionSentence,
  rangeSentence,
  settingWords,
  sizeText,
  stopSentence,
} from '../../../../server/src/present/hosting/words.js';
import type { Circumstances } from '../../../../server/src/present/report.js';
import { choice, element, fill, note, section, type Child } from '../../ui/dom.js';
import { unbroken } from '../../ui/format.js';
import { Table, type Column } from '../../ui/table.js';
import { nameLink, timeText } from '../names.js';
import { studyVerdict } from '../verdict.js';
import type { CapacityMap } from './capacity-map.js';

const SPANS = { 'Whole horizon': 'horizon', 'This period': 'period' } as const;
const FIRST_ROWS = 12;
const ROWS_ON_PAPER = 500;

/** The picked answer in sentences, under the buttons that pick it. */
export function summaryView(map: CapacityMap, circumstances: Circumstances): HTMLElement {
  const { session, result, answers } = map;
  const { options } = circumstances;
  const modes = [...answers.keys()];
  const words = element('div');
  const stop = stopSentence(result, circumstances);
  let drawn: string | undefined;
  session.follow(() => {
    if (drawn === map.mode) return;
    drawn = map.mode;
    const capacities = answers.get(map.mode) ?? {};
    const answer = rangeSentence(map.mode, capacities) ?? 'No bus is done.';
    const [tone, badge] = stop ? (['open', 'Unfinished'] as const) : (['good', 'Hosting capacity'] as const);
    const proof = [questionSentence(result, options), map.mode === 'optimal' && proofSentence(capacities)];
    const notes = [...proof, ...caveatsOn(session.feeder, result, capacities, options)].filter(Boolean).join(' ');
    fill(words, studyVerdict({ tone, badge, headline: badge, answer, details: [], dropped: stop, proof: notes }));
  });
  const names = modes.map((mode) => MODE_NAMES[mode]);
  const hasPeriods = Object.values(result.buses).at(0)?.kwByPeriod !== undefined;
  const spans = Object.keys(SPANS) as (keyof typeof SPANS)[];
  return element('div', { class: 'hosting-summary' }, [
    words,
    element('div', { class: 'choices' }, [
      choice('Answer shown', names, MODE_NAMES[map.mode], (name) => map.pick({ mode: modes[names.indexOf(name)] })),
      hasPeriods &&
        choice('Colour for', spans, spans[Number(map.isByPeriod)], (name) => map.pick({ span: SPANS[name] })),
    ]),
  ]);
}

/** What the selected bus takes, what stops it, and at which settings. */
export function selectionView(map: CapacityMap): HTMLElement {
  const { session } = map;
  const { feeder } = session;
  const node = element('div', { class: 'hosting-selection', role: 'status' });
  const describe = (capacity: Capacity): Child[] => {
    const { bus, failsAtKw, period, boundKw } = capacity;
    const when = period && feeder.horizon.periods > 1 ? ` in period ${period}, ${timeText(session, period - 1)}` : '';
    const next = failsAtKw === null ? '' : ` At ${sizeText(failsAtKw)} kW: ${limitWords(feeder, capacity)}${when}.`;
    const bound = typeof boundKw === 'number' ? ` It is proven that no setting hosts ${sizeText(boundKw)} kW.` : '';
    const settings = settingWords(capacity.settings);
    return [
      element('p', {}, [
        element('strong', {}, `Bus ${bus} takes ${capacityText(capacity)}\u00a0kW.`),
        unbroken(next + bound),
      ]),
      settings && note(`Settings at that size: ${settings}.`),
    ];
  };
  const hint = (): string =>
    map.selectedBus === undefined
      ? 'Click a bus to see the voltage profile at its limit.'
      : `Bus ${session.network.buses[map.selectedBus].name} has no figure in this answer.`;
  session.follow(() =>
    fill(node, map.selected ? describe(map.selected) : element('p', { class: 'note on-screen' }, hint())),
  );
  return node;
}

/** The bus that takes least comes first. */
export function capacityTable(map: CapacityMap): HTMLElement {
  const { session, result, answers } = map;
  const { feeder } = session;
  const shown = (name: string): Capacity | undefined => capacityIn(answers.get(map.mode), name);
  const optimal = answers.get('optimal');
  const textOf = (capacity: Capacity | undefined, text: (capacity: Capacity) => string): string =>
    capacity ? text(capacity) : '';
  const columns: (Column<string> | false)[] = [
    {
      title: 'Bus',
      cell: (name) => nameLink(session, { list: 'buses', index: map.indexOf(result.buses[name]) }),
      key: (name) => name,
    },
    feeder.system === 'unbalanced' && { title: 'Phases', kind: 'minor', cell: (name) => result.buses[name].phases },
    ...[...answers].map(([mode, capacities]): Column<string> => ({
      title: `${MODE_NAMES[mode]}, kW`,
      kind: 'number',
      cell: (name) => textOf(capacityIn(capacities, name), capacityText),
      key: (name) => capacityIn(capacities, name)?.kw,
    })),
    optimal !== undefined && {
      title: 'Proven below',
      kind: 'number minor',
      cell: (name) => textOf(capacityIn(optimal, name), boundWords),
    },
    { title: 'Limited by', kind: 'wraps', cell: (name) => textOf(shown(name), (it) => limitWords(feeder, it)) },
    feeder.horizon.periods > 1 && {
      title: 'Period',
      kind: 'number minor',
      cell: (name) => `${shown(name)?.period ?? ''}`,
    },
  ];
  const order = { title: `${MODE_NAMES[result.taps]}, kW`, descending: false };
  const table = new Table(
    'Capacities',
    columns.filter((column) => column !== false),
    { first: FIRST_ROWS, onPaper: ROWS_ON_PAPER, order },
  );
  let drawn: string | undefined;
  session.follow(() => {
    if (drawn !== map.mode) table.show(Object.keys(result.buses));
    drawn = map.mode;
  });
  return section('Each bus', [table.node]);
}

// A Transformer's values, after all that was assigned to it. Percentages are on the first winding's size.
import { END_OF_EDIT, type Assignment, type DssObject } from './model.js';
import { pick, Replay } from './replay.js';
import { isDelta, listOf, numberOf, numbersOf, positiveOf, wholeOf } from './values.js';
import type { Word } from './words.js';

const WINDING = { kv: 12.47, kva: 1000, tap: 1, '%r': 0.2, rneut: -1, xneut: 0, maxtap: 1.1, mintap: 0.9, numtaps: 32 };
/** XHL, XHT and XLT. They count only once one of them is given. */
const NAMED_REACTANCES = [7, 35, 30];
const NEW_REACTANCE = 30;
const REACTANCE_NAMES = ['xhl', 'xht', 'xlt', 'x12', 'x13', 'x23'];
const POSITIVE = new Set(['kv', 'kva', 'tap', 'maxtap']);
const LISTS = new Map(
  Object.entries({ buses: 'bus', conns: 'conn', kvs: 'kv', kvas: 'kva', taps: 'tap', '%rs': '%r' }),
);
/** The normal rating that a new size brings, over that size. */
const USUAL_RATING = 1.1;

/** What a RegControl's `tapnum` assigns to its transformer: the winding, then the position. */
export const TAP_POSITION = 'tapnum';

export type WindingData = typeof WINDING & { isDelta: boolean };

export interface TransformerData {
  phases: number;
  windings: WindingData[];
  buses: (Word | undefined)[];
  /** Between windings 1 and 2, 1 and 3, and 2 and 3. */
  reactances: number[];
  noLoadLoss: number;
  magnetizing: number;
  antifloatPpm: number;
  /** Absent unless the script gives one. */
  normalKva?: number;
  /** A size that came after the stated rating has replaced it with another. */
  isRerated: boolean;
  leads: boolean;
}

interface State extends TransformerData {
  active: number;
  named: number[];
  /** One of `named` was given in this command, and all three replace `reactances` at its end. */
  namedAreNew: boolean;
}

export class TransformerReader {
  private readonly replay: Replay<State> = new Replay<State>({
    start: ({ kind }) => ({
      ...{ phases: 3, windings: newWindings(2), buses: [], active: 0 },
      reactances: [kind === 'xfmrcode' ? 0 : NAMED_REACTANCES[0]],
      ...{ named: NAMED_REACTANCES, namedAreNew: false, noLoadLoss: 0, magnetizing: 0, antifloatPpm: 1 },
      ...{ isRerated: false, leads: false },
    }),
    assign: (state, word) => {
      if (!word.named) return assign(state, word);
      const code = this.replay.of(word.named[0]);
      copy(state, code);
      Object.assign(state, pick(code, 'magnetizing', 'antifloatPpm'));
      settleReactances(state);
    },
    copy,
  });

  read(object: DssObject): Readonly<TransformerData> {
    return this.replay.of(object);
  }
}

function newWindings(count: number): WindingData[] {
  return Array.from({ length: count }, () => ({ ...WINDING, isDelta: false }));
}

function copy(state: State, original: Readonly<State>): void {
  Object.assign(state, pick(original, 'phases', 'reactances', 'named', 'noLoadLoss', 'normalKva', 'isRerated'));
  state.windings = original.windings.map((winding) => ({ ...winding }));
}

function assign(state: State, word: Assignment): void {
  const { name } = word;
  const { windings } = state;
  const each = LISTS.get(name);
  const pair = REACTANCE_NAMES.indexOf(name) % 3;
  if (each) {
    listOf(word)
      .slice(0, windings.length)
      .forEach((item, i) => setWinding(state, i, each, item));
    state.active = windings.length - 1;
    if (name === 'kvas') rerate(state);
  } else if (pair >= 0) {
    state.named = state.named.with(pair, numberOf(word) || NAMED_REACTANCES[pair]);
    state.namedAreNew = true;
  } else if (name === END_OF_EDIT) {
    settleReactances(state);
  } else if (name === 'xscarray') {
    const given = numbersOf(word);
    state.reactances = state.reactances.map((_, i) => given[i] ?? 0);
  } else if (name === 'windings') {
    state.windings = newWindings(wholeOf(word, 2, 99));
    const pairs = state.windings.length > 2 ? 3 : 1;
    state.reactances = Array.from({ length: pairs }, (_, i) => state.reactances[i] ?? NEW_REACTANCE);
  } else if (name === TAP_POSITION) moveTap(state, word);
  else if (name === 'wdg') state.active = wholeOf(word, 1, windings.length) - 1;
  else if (name === 'phases') state.phases = wholeOf(word, 1, 3);
  else if (name === '%loadloss') windings[0]['%r'] = windings[1]['%r'] = numberOf(word) / 2;
  else if (name === '%noloadloss') state.noLoadLoss = numberOf(word);
  else if (name === '%imag') state.magnetizing = numberOf(word);
  else if (name === 'ppm_antifloat') state.antifloatPpm = numberOf(word);
  else if (name === 'normhkva') Object.assign(state, { normalKva: numberOf(word), isRerated: false });
  else if (name === 'leadlag') state.leads = /^(lead|e)/i.test(word.text);
  else {
    const active = Math.min(state.active, windings.length - 1);
    // The first winding's size is that of all, and two windings always share theirs.
    const isShared = name === 'kva' && (active === 0 || windings.length === 2);
    for (const i of isShared ? windings.keys() : [active]) setWinding(state, i, name, word);
    if (name === 'kva' && active === 0) rerate(state);
  }
}

function settleReactances(state: State): void {
  if (state.namedAreNew) state.reactances = state.named.slice(0, state.reactances.length);
  state.namedAreNew = false;
}

function setWinding({ windings, buses }: State, index: number, name: string, word: Word): void {
  if (name === 'bus') buses[index] = word;
  else if (name === 'conn') windings[index].isDelta = isDelta(word);
  else if (Object.hasOwn(WINDING, name)) {
    windings[index][name as keyof typeof WINDING] = POSITIVE.has(name) ? positiveOf(word) : numberOf(word);
  }
}

function rerate(state: State): void {
  if (state.normalKva === undefined) return;
  const usual = USUAL_RATING * state.windings[0].kva;
  state.isRerated ||= Math.abs(usual / state.normalKva - 1) > 1e-3;
  state.normalKva = usual;
}

function moveTap({ windings }: State, word: Word): void {
  const [number, position] = listOf(word);
  const winding = windings[wholeOf(number, 1, windings.length) - 1];
  const { maxtap, mintap, numtaps } = winding;
  const step = numtaps > 0 ? (maxtap - mintap) / numtaps : 0;
  winding.tap = Math.max(mintap, Math.min(maxtap, (maxtap + mintap) / 2 + numberOf(position) * step));
}

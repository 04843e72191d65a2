// A Transformer's values, after all that was assigned to it. Percentages are on the first winding's size.
import { END_OF_COPY, END_OF_EDIT, type Assignment, type DssObject } from './model.js';
import { isDelta, listOf, numberOf, numbersOf, positiveOf, wholeOf } from './values.js';
import type { Word } from './words.js';

const WINDING = { kv: 12.47, kva: 1000, tap: 1, '%r': 0.2, rneut: -1, xneut: 0, maxtap: 1.1, mintap: 0.9, numtaps: 32 };
const REACTANCES = [7, 35, 30];
const REACTANCE_NAMES = ['xhl', 'xht', 'xlt', 'x12', 'x13', 'x23'];
const POSITIVE = new Set(['kv', 'kva', 'tap', 'maxtap']);
const LISTS = new Map(
  Object.entries({ buses: 'bus', conns: 'conn', kvs: 'kv', kvas: 'kva', taps: 'tap', '%rs': '%r' }),
);

export type WindingData = typeof WINDING & {
  bus?: Word;
  isDelta: boolean;
  /** When in the script its tap was set. */
  tapSerial: number;
};

export interface TransformerData {
  phases: number;
  windings: WindingData[];
  /** Between windings 1 and 2, 1 and 3, and 2 and 3. */
  reactances: number[];
  noLoadLoss: number;
  magnetizing: number;
  normalKva?: number;
  leads: boolean;
}

function newWinding(bus?: Word): WindingData {
  return { ...WINDING, bus, isDelta: false, tapSerial: 0 };
}

/** `codes` remembers each XfmrCode. */
export function transformerDataOf(object: DssObject, codes: Map<DssObject, TransformerData>): TransformerData {
  let data: TransformerData = {
    phases: 3,
    windings: [newWinding(), newWinding()],
    reactances: REACTANCES,
    noLoadLoss: 0,
    magnetizing: 0,
    leads: false,
  };
  let active = 0;
  for (const word of object.assignments) {
    const { name, named } = word;
    const { windings } = data;
    const each = LISTS.get(name);
    if (name === END_OF_EDIT) continue;
    if (named) {
      const code = codes.get(named[0]) ?? transformerDataOf(named[0], codes);
      codes.set(named[0], code);
      const copies = code.windings.map((winding, i) => ({ ...winding, bus: windings[i]?.bus }));
      data = { ...code, windings: copies, leads: data.leads };
    } else if (each) {
      const items = listOf(word).slice(0, windings.length);
      items.forEach((item, i) => setWinding(windings[i], each, item, word.serial));
      active = windings.length - 1;
    } else if (name === 'wdg') active = wholeOf(word, 1, windings.length) - 1;
    else if (!setWhole(data, word)) {
      active = Math.min(active, windings.length - 1);
      // The first winding's size is that of all, and two windings always share theirs.
      const isShared = name === 'kva' && (active === 0 || windings.length === 2);
      for (const winding of isShared ? windings : [windings[active]]) setWinding(winding, name, word, word.serial);
    }
  }
  return data;
}

function setWinding(winding: WindingData, name: string, word: Word, serial: number): void {
  if (name === 'bus') winding.bus = word;
  else if (name === 'conn') winding.isDelta = isDelta(word);
  else if (Object.hasOwn(WINDING, name)) {
    winding[name as keyof typeof WINDING] = POSITIVE.has(name) ? positiveOf(word) : numberOf(word);
    if (name === 'tap') winding.tapSerial = serial;
  }
}

/** False if the property is not one of the transformer as a whole. */
function setWhole(data: TransformerData, word: Assignment): boolean {
  const { name } = word;
  const pair = REACTANCE_NAMES.indexOf(name) % 3;
  if (pair >= 0) data.reactances = data.reactances.with(pair, numberOf(word) || REACTANCES[pair]);
  else if (name === 'xscarray') data.reactances = data.reactances.map((old, i) => numbersOf(word)[i] ?? old);
  else if (name === 'phases') data.phases = wholeOf(word, 1, 3);
  else if (name === 'windings') {
    data.windings = Array.from({ length: wholeOf(word, 2, 99) }, (_, i) => newWinding(data.windings[i]?.bus));
  } else if (name === '%loadloss') data.windings[0]['%r'] = data.windings[1]['%r'] = numberOf(word) / 2;
  else if (name === '%noloadloss') data.noLoadLoss = numberOf(word);
  else if (name === '%imag') data.magnetizing = numberOf(word);
  else if (name === 'normhkva') data.normalKva = numberOf(word);
  else if (name === END_OF_COPY) data.magnetizing = 0;
  else if (name === 'leadlag') data.leads = /^(lead|e)/i.test(word.text);
  else return false;
  return true;
}

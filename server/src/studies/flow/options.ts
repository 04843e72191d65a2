import type { Settings } from '../../engine/core/result.js';
import type { Feeder } from '../../network/feeder.js';
import { controlsOf } from '../../present/controls.js';
import { someOf } from '../../present/numbers.js';
import { isRecord, OptionError, type OptionSpec } from '../options.js';

type Move = [name: string, position: number];

const isNumber = (value: unknown): boolean => typeof value === 'number';
const SETTING_KINDS = new Map([
  ['taps', isNumber],
  ['capacitors', isNumber],
  ['dispatch', isRecord],
  ['sources', isNumber],
]);

/** A result's period has other fields too. Anywhere else they are refused, or `{ T1: 8 }` would pass unheeded. */
function isSettings(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const isPeriod = 'voltagesPu' in value;
  return Object.entries(value).every(([key, entry]) => {
    const fits = SETTING_KINDS.get(key);
    return fits ? entry === undefined || (isRecord(entry) && Object.values(entry).every(fits)) : isPeriod;
  });
}

function addMove(text: string, moves: Move[] = []): Move[] {
  const [, name, position] = /^(.+)=([+-]?\d+)$/s.exec(text) ?? [];
  if (name === undefined) throw new OptionError('It must be a name and a whole number, such as T1=8.');
  if (moves.some(([other]) => other === name)) throw new OptionError(`${name} is already set.`);
  return [...moves, [name, Number(position)]];
}

function settingsFor(moves: Move[], feeder: Feeder): Settings {
  const controls = new Map(controlsOf(feeder).map((control) => [control.name, control]));
  const chosen: Record<'taps' | 'capacitors', Move[]> = { taps: [], capacitors: [] };
  for (const [name, position] of moves) {
    const control = controls.get(name);
    if (!control) {
      const known = controls.size > 0 ? `The feeder has ${someOf([...controls.keys()])}.` : 'The feeder has none.';
      throw new OptionError(`There is no tap changer or capacitor named ${name}. ${known}`, 'settings');
    }
    chosen[control.kind].push([name, position]);
  }
  return { taps: Object.fromEntries(chosen.taps), capacitors: Object.fromEntries(chosen.capacitors) };
}

export const SETTINGS_OPTION: OptionSpec = {
  expected:
    '{ taps, capacitors, dispatch, sources }, which hold numbers or { pKw, qKvar } by name, or a list of those with one for each period',
  accepts: (value) => (Array.isArray(value) ? value.every(isSettings) : isSettings(value)),
  flag: {
    name: 'set',
    value: 'name=position',
    help: 'move a tap or a capacitor; may be repeated',
    parse: (text, earlier) => addMove(text, earlier as Move[] | undefined),
    resolve: (moves, feeder) => settingsFor(moves as Move[], feeder),
  },
};

export const CONTROLS_OPTION: OptionSpec = {
  expected: 'true or false',
  accepts: (value) => typeof value === 'boolean',
  flag: { name: 'controls', help: 'let the regulator, capacitor and inverter controls act' },
};

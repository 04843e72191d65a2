// Works out what to write into the text for a feeder's present settings to be the given ones.
import { periodFlows } from '../../../server/src/engine/run-flow.js';
import { scan } from '../../../server/src/language/syntax/scanner.js';
import { tapChangerOf, type Element, type Feeder } from '../../../server/src/network/feeder.js';
import type { Dispatch, Settings } from '../../../server/src/engine/core/result.js';
import { availableKw, invertersOf, reactiveRoom } from '../../../server/src/engine/core/inverters.js';
import { nodeName } from '../../../server/src/network/phases.js';

const FEWEST_DECIMALS = 2;
const MOST_DECIMALS = 10;
/** In kW or kvar. */
const SAME_POWER = 1e-9;

export interface SettingChange {
  element: Element;
  /** Each property's new value, with its unit. */
  values: Record<string, string>;
}

export interface TextChanges {
  changes: SettingChange[];
  /** New statements, for the end of the file. */
  additions?: string[];
}

interface Token {
  kind: string;
  text: string;
  start: number;
  end: number;
}

function own<Value>(record: Record<string, Value> | undefined, name: string): Value | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** Toward zero, so that an inverter at its full size stays within it. */
function shorten(value: number, decimals: number): number {
  const nearest = Number(value.toFixed(decimals));
  if (Math.abs(nearest - value) < SAME_POWER / 1000) return nearest + 0;
  return Math.trunc(value * 10 ** decimals) / 10 ** decimals + 0;
}

/** The dispatch in the fewest decimals at which it breaks no more limits than it does in full. */
function shortDispatch(feeder: Feeder, settings: Settings): Record<string, Dispatch> {
  const exact = Object.entries(settings.dispatch ?? {});
  if (exact.length === 0) return {};
  const flowIn = periodFlows(feeder);
  const broken = (tried: Settings): number => flowIn(0, tried)?.violations.length ?? Infinity;
  const allowed = broken(settings);
  const atPresent = flowIn(0, { ...settings, dispatch: {} })?.dispatch;
  for (let decimals = FEWEST_DECIMALS; ; decimals++) {
    const dispatch = Object.fromEntries(
      exact.map(([name, { pKw, qKvar }]): [string, Dispatch] => {
        const present = own(atPresent, name);
        const short = (value: number, was = NaN): number =>
          Math.abs(value - was) < SAME_POWER ? was : shorten(value, decimals);
        return [name, { pKw: short(pKw, present?.pKw), qKvar: short(qKvar, present?.qKvar) }];
      }),
    );
    if (decimals === MOST_DECIMALS || broken({ ...settings, dispatch }) <= allowed) return dispatch;
  }
}

function differs(value: number, written = 0): boolean {
  return Math.abs(value - written) >= SAME_POWER;
}

function figure(value: number): string {
  return value.toFixed(MOST_DECIMALS).replace(/\.?0+$/, '');
}

/** A generator that holds a voltage gets the voltage that its new vars give. */
function generatorChanges(feeder: Feeder, settings: Settings, dispatch: Record<string, Dispatch>): SettingChange[] {
  return (feeder.generators ?? []).flatMap((element): SettingChange[] => {
    const { name, bus, outputKw, outputKvar, holdsPu, adjustable, fixed, profile } = element;
    const wanted = own(dispatch, name);
    if (!wanted || fixed) return [];
    const scale = feeder.profiles.find((each) => each.name === profile)?.values[0] ?? 1;
    const voltages = adjustable ? periodFlows(feeder)(0, { ...settings, dispatch })?.voltagesPu : undefined;
    const keys =
      feeder.system === 'unbalanced' ? [...(element.phases ?? 'abc')].map((each) => nodeName(bus, each)) : [bus];
    const held = keys.flatMap((key) => own(voltages, key) ?? []);
    const voltagePu = held.reduce((sum, each) => sum + each, 0) / held.length;
    const values = {
      ...(scale > 0 && differs(wanted.pKw, scale * outputKw) && { p: `${figure(wanted.pKw / scale)} kW` }),
      ...(holdsPu === undefined && differs(wanted.qKvar, outputKvar) && { q: `${figure(wanted.qKvar)} kvar` }),
      ...(differs(voltagePu, holdsPu) && { holds: `${figure(voltagePu)} pu` }),
    };
    return Object.keys(values).length > 0 ? [{ element, values }] : [];
  });
}

function sourceChanges({ sources }: Feeder, settings: Settings): SettingChange[] {
  return sources.flatMap(({ bus, place, voltagePu }): SettingChange[] => {
    const wanted = own(settings.sources, bus) ?? voltagePu;
    return differs(wanted, voltagePu)
      ? [{ element: { name: bus, place }, values: { voltage: `${figure(wanted)} pu` } }]
      : [];
  });
}

function inverterChanges(feeder: Feeder, dispatch: Record<string, Dispatch>): SettingChange[] {
  const pvs = invertersOf(feeder, 1).filter(({ kind }) => kind === 'pv');
  const sun = new Map<Element, number>(pvs.map((pv) => [pv.element, availableKw(pv, 0)]));
  return [...feeder.pvs, ...feeder.batteries].flatMap((element): SettingChange[] => {
    const wanted = own(dispatch, element.name);
    if (!wanted || element.fixed) return [];
    const room = reactiveRoom(element.sizeKva, wanted.qKvar);
    const offered = sun.get(element);
    const outputKw = offered === undefined ? element.outputKw : Math.min(offered, room, element.outputKw ?? Infinity);
    const values = {
      ...(differs(wanted.pKw, outputKw) && { output: `${figure(wanted.pKw)} kW` }),
      ...(differs(wanted.qKvar, element.outputKvar) && { q: `${figure(wanted.qKvar)} kvar` }),
    };
    return Object.keys(values).length > 0 ? [{ element, values }] : [];
  });
}

/** The statements whose settings differ from those of a study's one period. */
export function settingChanges(feeder: Feeder, settings: Settings): SettingChange[] {
  const moved = (element: Element, key: string, present?: number, wanted?: number): SettingChange[] =>
    wanted === undefined || wanted === present ? [] : [{ element, values: { [key]: String(wanted) } }];
  const dispatch = shortDispatch(feeder, settings);
  return [
    ...feeder.branches.flatMap((it) => moved(it, 'tap', tapChangerOf(it)?.tap, own(settings.taps, it.name))),
    ...feeder.capacitors.flatMap((it) => moved(it, 'on', it.on, own(settings.capacitors, it.name))),
    ...inverterChanges(feeder, dispatch),
    ...generatorChanges(feeder, settings, dispatch),
    ...sourceChanges(feeder, settings),
  ];
}

/** One statement with a property set. A new property follows the last one that has a value, before any flag. */
function withProperty(statement: string, key: string, value: string): string {
  const tokens: Token[] = [];
  scan(statement, (kind, text, start) => {
    if (!kind.endsWith('COMMENT')) tokens.push({ kind, text, start, end: start + text.length });
  });
  const at = tokens.findIndex(({ kind, text }) => kind === 'KEY' && text.toLowerCase() === key);
  if (at >= 0) {
    const number = tokens[at + 2];
    const last = tokens.at(at + 3)?.kind === 'UNIT' ? tokens[at + 3] : number;
    return statement.slice(0, number.start) + value + statement.slice(last.end);
  }
  const endsValue = ({ kind }: Token, index: number): boolean =>
    kind === 'NUMBER' || kind === 'UNIT' || tokens[index - 1]?.kind === '=';
  const end = tokens.findLast(endsValue)?.end ?? statement.length;
  return `${statement.slice(0, end)} ${key}=${value}${statement.slice(end)}`;
}

/** What to put after a text for it to end with these statements, in a paragraph of their own. */
export function appended(text: string, statements: readonly string[]): string {
  return `${text.endsWith('\n') ? '' : '\n'}\n${statements.join('\n')}\n`;
}

export function withProperties(statement: string, values: SettingChange['values']): string {
  return Object.entries(values).reduce((text, [key, value]) => withProperty(text, key, value), statement);
}

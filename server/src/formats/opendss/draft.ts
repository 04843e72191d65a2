// The feeder while it is put together, and what its parts share.
import type { Place } from '../../network/place.js';
import type { Device, Element, Feeder, Source, Transformer } from '../../network/feeder.js';
import type { Conductor } from '../../network/devices/conductor.js';
import type { DevicePhases, Phases } from '../../network/phases.js';
import type { Complex } from '../../engine/unbalanced/flow/complex.js';
import { blankFeeder } from '../import/importer.js';
import type { ImportLog } from '../import/log.js';
import { Names } from '../import/names.js';
import { last, LIKE, valueOf, type DssObject } from './model.js';
import type { Script } from './script.js';
import { badValue, isDelta, tidy, wholeOf } from './values.js';
import type { Word } from './words.js';

/** Thrown for an object that has no counterpart. `what` is a noun, with its plural ending in brackets. */
export class Unsupported extends Error {
  constructor(
    readonly what: string,
    why: string,
  ) {
    super(why);
  }
}

export function neutralUnsupported(): Unsupported {
  return new Unsupported(
    'element[s] on a node other than 1, 2, 3 and ground, or twice on one node',
    'A neutral must be grounded, or be the one node of its bus that every wye there is on. To ground it, write 0 for its node, as in B.1.2.3.0 for B.1.2.3.4.',
  );
}

export function partlyOpen(): Unsupported {
  return new Unsupported('device[s] with only some phases open', 'Write one for each phase.');
}

export interface Terminal {
  bus: string;
  nodes: number[];
}

export class Draft {
  readonly conductors: Conductor[] = [];
  /** The angle of each source, as that of phase a. */
  readonly sourceDegrees = new Map<Source, number>();
  readonly feeder: Feeder = { ...blankFeeder(), system: 'unbalanced', conductors: this.conductors };
  /** The fixed taps that were folded into each transformer's rated voltages. */
  readonly foldedTaps = new Map<Transformer, [number, number]>();
  /** Shunts are given in ohms, and wait for their bus's base: the kW and kvar that each draws at 1 kV. */
  readonly shuntsAtOneKv = new Map<Element, Complex>();
  /** The object that each PV and battery came from, whose kV waits to be compared with its bus's base. */
  readonly inverters = new Map<Device, DssObject>();
  /** The reactors from a neutral to ground, by `BUS.NODE`. */
  readonly groundings = new Map<string, Complex>();
  /** The reactors from a neutral to ground that are solid, or carry no current. */
  readonly idleGroundings = new Set<DssObject>();
  /** The conductor by which all of a line's current returns, counted from 0. */
  readonly returnConductors = new Map<DssObject, number>();
  /** The conductor that stays a line's neutral wire, counted from 0. */
  readonly neutralConductors = new Map<DssObject, number>();
  /** The ohms from such a wire to ground, by bus. */
  readonly busGroundings = new Map<string, Complex>();
  private readonly neutralOwners = new Map<string, unknown>();
  private readonly names = new Names();
  private readonly taken = new Set<string>();
  private readonly claimed = new Map<string, string>();
  private readonly conductorNames = new Names();
  private readonly conductorsByValue = new Map<string, Conductor>();

  constructor(
    readonly script: Script,
    readonly log: ImportLog,
  ) {}

  /** OpenDSS has a set of names for each class. Where two classes share a name, the later one is `class.name`. */
  element({ kind, name, place }: DssObject, suffix = ''): { name: string; place: Place } {
    const wanted = name + suffix;
    const claimed = this.names.claim(this.taken.has(wanted) ? `${kind}.${wanted}` : wanted);
    this.taken.add(claimed);
    if (suffix === '') this.claimed.set(`${kind}.${name}`, claimed);
    return { name: claimed, place };
  }

  /** That of the element which an object became. */
  nameOf({ kind, name }: DssObject): string | undefined {
    return this.claimed.get(`${kind}.${name}`);
  }

  /** The conductor of this name and these values, which is added if it is new. */
  conductor({ name, place, ...values }: Conductor): Conductor {
    const key = name + JSON.stringify(values);
    let conductor = this.conductorsByValue.get(key);
    if (!conductor) {
      conductor = { name: this.conductorNames.claim(name), place, ...values };
      this.conductorsByValue.set(key, conductor);
      this.conductors.push(conductor);
    }
    return conductor;
  }

  /** A neutral node may have one owner only: joining two would make a circuit through it. */
  claimNeutral(bus: string, node: number, owner: unknown): void {
    const key = `${bus}.${node}`;
    if (node <= 3 || (this.neutralOwners.get(key) ?? owner) !== owner) throw neutralUnsupported();
    this.neutralOwners.set(key, owner);
  }
}

export function subjectOf({ kind, name, place }: DssObject): { name: string; place: Place } {
  return { name: `${kind}.${name}`, place };
}

export function phaseCountOf(object: DssObject): number {
  return valueOf(object, 'phases', 3, (word) => wholeOf(word, 1, 3));
}

/** The nodes that are not given are 1, 2, 3 for the phases, and ground for the rest. */
export function terminalOf(word: Word | undefined, fallback: string, phases: number, count = phases): Terminal {
  const [bus, ...given] = (word?.text ?? fallback).trim().toLowerCase().replace(/\.$/, '').split('.');
  if (word && (bus === '' || given.some((node) => !/^\d{1,9}$/.test(node))))
    throw badValue(word, 'a bus such as 650.1.2');
  const nodes = Array.from({ length: count }, (_, i) => (i < given.length ? Number(given[i]) : i < phases ? i + 1 : 0));
  return { bus, nodes };
}

export function lettersOf(nodes: readonly number[]): Phases {
  if (nodes.some((node, i) => node < 1 || node > 3 || nodes.indexOf(node) < i)) throw neutralUnsupported();
  return nodes.map((node) => 'abc'[node - 1]).join('');
}

export interface Hookup extends DevicePhases {
  bus: string;
  phases: Phases;
}

export function isInDelta(object: DssObject): boolean {
  const connection = last(object, 'conn');
  return connection !== undefined && isDelta(connection);
}

/** Each leg's two nodes. A single-phase device stands between its two nodes, whatever its `conn` says. */
function legNodesOf(object: DssObject, endsAtNeutral = false): { bus: string; legs: number[][]; isEven: boolean } {
  const count = phaseCountOf(object);
  const { bus, nodes } = terminalOf(last(object, 'bus1'), `${object.name}_1`, count, count + 1);
  const own = nodes.slice(0, count);
  const isDelta = isInDelta(object);
  const legs = own.map((node, i) => [
    node,
    nodes[!isDelta ? count : count === 3 && !endsAtNeutral ? (i + 1) % 3 : i + 1],
  ]);
  const areDistinct = new Set(own).size === count && !own.includes(0);
  return {
    bus,
    legs,
    isEven: count === 1 || (areDistinct && (isDelta ? count === 3 && !endsAtNeutral : nodes[count] === 0)),
  };
}

/**
 * The conductors that OpenDSS has given a device, less those that its phases and connection need. `like=` copies those two
 * without always wiring the device again, which only `phases` and `conn` do.
 */
function spareConductorsOf(object: DssObject): number {
  const needs = (phases: number, isDelta: boolean): number => (isDelta && phases === 3 ? 3 : phases + 1);
  let [phases, inDelta, conductors] = [3, false, 4];
  for (const word of object.history) {
    const original = word.name === LIKE ? word.named?.[0] : undefined;
    if (original) {
      const before = phases;
      [phases, inDelta] = [phaseCountOf(original), isInDelta(original)];
      if (phases !== before) conductors = object.kind === 'load' ? needs(phases, inDelta) : phases;
    } else if (word.name === 'phases' || word.name === 'conn') {
      if (word.name === 'phases') phases = wholeOf(word, 1, 3);
      else inDelta = isDelta(word);
      conductors = needs(phases, inDelta);
    }
  }
  return conductors - needs(phases, inDelta);
}

export function warnIfMiswired({ log }: Draft, object: DssObject): void {
  if (spareConductorsOf(object) === 0) return;
  const why = "Here it is wired as its original is, so OpenDSS's results differ. Give 'conn' again after like=.";
  log.warn('device[s] that like= leaves wrongly wired in OpenDSS', subjectOf(object), why);
}

function legHookup(bus: string, [one, other]: readonly number[]): Hookup {
  const phases = lettersOf(one === other ? [one, other] : [one, other].filter((node) => node !== 0));
  return phases.length === 1 ? { bus, phases } : { bus, phases, connection: 'delta' };
}

export function hookupOf(object: DssObject): Hookup {
  const { bus, legs, isEven } = legNodesOf(object);
  if (legs.length === 1) return legHookup(bus, legs[0]);
  const phases = lettersOf(legs.map(([node]) => node));
  if (isEven) return isInDelta(object) ? { bus, phases, connection: 'delta' } : { bus, phases };
  if (legs.flat().some((node) => node > 3)) throw neutralUnsupported();
  throw new Unsupported('inverter[s] with uneven legs', 'Write a single-phase one for each leg.');
}

/** A load whose legs are neither a grounded wye nor a closed delta is one for each leg that has a voltage across it. */
export function hookupsOf(
  draft: Draft,
  object: DssObject,
  kv: number,
): (Hookup & { ratedKv: number; share: number })[] {
  const { log } = draft;
  const endsAtNeutral = spareConductorsOf(object) > 0;
  if (endsAtNeutral) {
    const why = "As in OpenDSS, the third leg of the copy goes to ground. Give 'conn' again after like=.";
    log.warn('delta load[s] or generator[s] made with like=', subjectOf(object), why);
  } else warnIfMiswired(draft, object);
  const { bus, legs, isEven } = legNodesOf(object, endsAtNeutral);
  const live = legs.filter(([one, other]) => one !== other);
  if (live.length < legs.length) {
    log.warn(
      'load[s] with both ends of a leg on one node',
      subjectOf(object),
      'As in OpenDSS, that leg draws nothing.',
    );
  } else if (isEven) return [{ ...hookupOf(object), ratedKv: kv, share: 1 }];
  else log.change('load[s] with uneven legs', subjectOf(object), 'The further legs are the loads NAME.2 and NAME.3.');
  const ratedKv = tidy(isInDelta(object) ? kv : kv / Math.sqrt(3));
  return live.map((leg) => ({ ...legHookup(bus, leg), ratedKv, share: 1 / legs.length }));
}

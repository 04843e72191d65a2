// Users' names as identifiers that every solver reads, and as text that no reader acts on.
import type { HorizonModel } from '../engine/lp/horizon-model.js';
import type { Label } from '../engine/lp/model.js';

/** Far below the formats' 255, so that a term and its coefficient stay well within CPLEX's 560 to a line. */
const LONGEST_OWNER = 40;
const LONGEST_QUOTED = 60;

/** A name that begins with e can be read as an exponent, and some tools take V and v for one name. */
const RESPELLED = new Map([
  ['E', 'stored'],
  ['V', 'Vm'],
  ['effect', 'product'],
  ['envelope', 'mccormick'],
]);

export function safeSymbol(symbol: string): string {
  return RESPELLED.get(symbol) ?? symbol;
}

/** Gives out each name once, whatever its case. A name that is taken gets a number. */
class UniqueNames {
  private readonly uses = new Map<string, number>();

  take(wanted: string): string {
    const key = wanted.toLowerCase();
    let count = this.uses.get(key) ?? 0;
    let name = wanted;
    while (this.uses.has(name.toLowerCase())) name = `${wanted}__${++count}`;
    this.uses.set(name.toLowerCase(), 1).set(key, Math.max(1, count));
    return name;
  }
}

function plainOf(owner: string): string {
  const unaccented = owner.normalize('NFKD').replace(/\p{M}/gu, '');
  return unaccented.replace(/[^A-Za-z0-9_]+/g, '_').slice(0, LONGEST_OWNER) || '_';
}

/** Identifiers such as v_4, z_T1_m3 and P_L1_p12. The symbol comes first, so none is a number or a keyword. */
export class Identifiers {
  /** What stands for each of the user's names that could not be kept. */
  readonly renamed = new Map<string, string>();
  private readonly given = new UniqueNames();
  private readonly hasPeriods: boolean;

  constructor({ names, devices: { controls, inverters, feeder } }: Pick<HorizonModel, 'names' | 'devices'>) {
    this.hasPeriods = feeder.horizon.periods > 1;
    const elements = [...controls, ...inverters];
    const owners = [...new Set([...names, ...elements.map(({ name }) => name)])];
    const taken = new UniqueNames();
    // A name that is fit to use has the first claim on itself.
    const isFit = (owner: string): boolean => plainOf(owner) === owner;
    for (const owner of [...owners.filter(isFit), ...owners.filter((owner) => !isFit(owner))]) {
      const plain = taken.take(plainOf(owner));
      if (plain !== owner) this.renamed.set(owner, plain);
    }
  }

  /** A new identifier on each call. */
  take({ symbol, owner, phase, part, period }: Label): string {
    const parts = [safeSymbol(symbol), this.renamed.get(owner) ?? owner];
    if (phase) parts.push(phase);
    if (part !== undefined) parts.push(part < 0 ? `m${-part}` : String(part));
    if (period !== undefined && this.hasPeriods) parts.push(`p${period + 1}`);
    return this.given.take(parts.join('_'));
  }
}

/** In double quotes, on one line, with all that is invisible spelled out. It is also a Python string. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return code.length > 4 ? `\\U${code.padStart(8, '0')}` : `\\u${code.padStart(4, '0')}`;
  });
}

/** For comments, since solvers limit the length of those lines too. */
export function quotedShort(text: string): string {
  const characters = [...text];
  let kept = LONGEST_QUOTED;
  const start = (): string => quoted(characters.slice(0, kept).join(''));
  while (start().length > 2 * LONGEST_QUOTED) kept--;
  return kept < characters.length ? `${start()}...` : start();
}

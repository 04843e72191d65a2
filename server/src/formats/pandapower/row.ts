import type { Place } from '../../network/place.js';
import { ImportError } from '../import/log.js';
import type { Column } from './old-columns.js';

interface Frame {
  table: string;
  /** The table's. A row has none of its own, since it stands inside a text. */
  place?: Place;
  columns: Map<unknown, Column>;
}

/** One element of a pandapower net. */
export class Row {
  constructor(
    private readonly frame: Frame,
    readonly index: string,
    private readonly cells: readonly unknown[],
  ) {}

  get place(): Place | undefined {
    return this.frame.place;
  }

  /** Such as `line 12`, which is how pandapower's users find it. */
  get name(): string {
    return `${this.frame.table} ${this.index}`;
  }

  get inService(): boolean {
    return this.flag('in_service') ?? true;
  }

  get columnNames(): string[] {
    return [...this.frame.columns.keys()].filter((name) => typeof name === 'string');
  }

  hasColumn(column: string): boolean {
    return this.frame.columns.has(column);
  }

  value(column: string): unknown {
    return this.cells[this.frame.columns.get(column)?.at ?? -1] ?? undefined;
  }

  text(column: string): string | undefined {
    const value = this.value(column);
    return ['string', 'number'].includes(typeof value) ? String(value).trim() || undefined : undefined;
  }

  /** One of a few words. pandas may have turned an empty cell into the text `nan` or `None`. */
  choice(column: string): string | undefined {
    const text = this.text(column);
    return /^(nan|None|<NA>)$/.test(text ?? '') ? undefined : text;
  }

  flag(column: string): boolean | undefined {
    const value = this.value(column);
    if (value === undefined || typeof value === 'boolean') return value;
    if (typeof value === 'number') return value !== 0;
    throw this.fault(`${column} must be true or false`);
  }

  optional(column: string): number | undefined {
    const value = this.value(column);
    if (value === undefined) return undefined;
    if (typeof value !== 'number' || !Number.isFinite(value)) throw this.fault(`${column} must be a number`);
    return withoutSingleNoise(value) * (this.frame.columns.get(column)?.factor ?? 1) + 0;
  }

  number(column: string): number {
    const value = this.optional(column);
    if (value === undefined) throw this.fault(`${column} is missing`);
    return value;
  }

  positive(column: string, otherwise?: number): number {
    const value = otherwise === undefined ? this.number(column) : (this.optional(column) ?? otherwise);
    if (value <= 0) throw this.fault(`${column} must be positive, not ${value}`);
    return value;
  }

  /** A column in MW, Mvar, MVA, MWh or kA, in the unit a thousand times smaller. */
  kilo(column: string): number | undefined {
    const value = this.optional(column);
    return value === undefined ? undefined : 1000 * value;
  }

  fault(problem: string): ImportError {
    return new ImportError(`In ${this.name.slice(0, 80)}, ${problem}.`, this.place);
  }
}

/** Nets from other tools often went through single precision, which turns 0.446 into 0.446000009775162. */
function withoutSingleNoise(value: number): number {
  const single = Math.fround(value);
  // pandas writes 15 decimals.
  if (Number.isInteger(value) || Math.abs(single - value) > 1e-15) return value;
  const short = Number(value.toPrecision(6));
  return Math.fround(short) === single ? short : value;
}

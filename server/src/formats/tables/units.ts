// The factor that turns each column into ohms, siemens, kW or km. Its unit comes from its header, or from an option.
import { baseOhms } from '../../network/segments.js';
import type { ImportJob } from '../import/importer.js';
import { shown, type Subject } from '../import/log.js';
import type { OptionName } from '../import/options.js';
import { numberOf } from '../table.js';
import type { Bases } from './bases.js';
import type { Role } from './headers.js';
import type { Section } from './section.js';

export interface Scale {
  factor: number;
  isPerKm?: boolean;
  /** As the table has it. */
  unit?: string;
}

const factors = (table: Record<string, number>): Map<string, number> => new Map(Object.entries(table));
const KILOMETRES = factors({ km: 1, m: 0.001, mi: 1.609344, kft: 0.3048, ft: 0.0003048 });
const OHMS = factors({ ohm: 1, mohm: 0.001 });
const SIEMENS = factors({ s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9 });
const FARADS = factors({ uf: 1e-6, nf: 1e-9 });
const PER_UNIT = factors({ pu: 1, '%': 0.01 });
const KILO = factors({ '': 0.001, k: 1, m: 1000 });

export function isUnlimited(cell: string | undefined): boolean {
  return /^(inf|infinity|∞)$/i.test(cell ?? '');
}

/** Where a unit is missing it notes the option that is needed, and the factor is NaN. */
export class Units {
  constructor(
    private readonly section: Section,
    private readonly job: ImportJob,
    private readonly bases: Bases,
  ) {}

  impedance(role: 'r' | 'x'): Scale {
    const unit = this.unitOf([role, 'r', 'x'], 'impedanceUnit');
    return this.perLength(role, unit, OHMS, () => baseOhms(this.bases.kv(), this.bases.kva()));
  }

  /** Of the whole line's susceptance. */
  charging(role: 'b' | 'halfB' | 'c'): Scale {
    const column = this.section.column(role);
    if (!column || this.isZero(role)) return { factor: 0 };
    const isPerUnit = PER_UNIT.has(this.unitOf(['r', 'x'], 'impedanceUnit') ?? '');
    const unit =
      column.unit ??
      this.given('chargingUnit') ??
      (isPerUnit && role !== 'c' ? 'pu' : this.unitOf([role], 'chargingUnit'));
    if (unit === undefined) return { factor: NaN };
    if (unit === 'none') {
      this.job.log.warn('column[s] of charging', this.subjectOf(role), 'Left out, as asked.');
      return { factor: 0 };
    }
    if (role === 'c' && !unit.includes('f')) this.refuse(role, 'nF or nF/km');
    const base = (): number => 1 / baseOhms(this.bases.kv(), this.bases.kva());
    const { factor, isPerKm } = this.perLength(role, unit, role === 'c' ? FARADS : SIEMENS, base);
    return { factor: factor * (role === 'c' ? 2 * Math.PI * this.bases.hertz() : role === 'b' ? 1 : 2), isPerKm, unit };
  }

  length(): Scale {
    if (!this.section.column('length')) return { factor: NaN };
    const unit = this.unitOf(['length'], 'lengthUnit');
    if (unit === undefined) return { factor: NaN };
    return { factor: KILOMETRES.get(unit) ?? this.refuse('length', 'km, m, mi, kft or ft'), unit };
  }

  power(role: 'p' | 'q' | 's' | 'pg' | 'qg' | 'capacitor'): number {
    if (this.isZero(role)) return 0;
    const unit = this.unitOf([role, 'p', 'q', 's', 'pg'], 'powerUnit');
    if (unit === undefined) return NaN;
    if (unit === 'pu') return this.bases.kva();
    return KILO.get(/^([km]?)(?:w|var?)$/.exec(unit)?.[1] ?? '?') ?? this.refuse(role, 'kW, MW, kvar, Mvar or pu');
  }

  rating(): { factor: number; unit: 'A' | 'kVA' } | undefined {
    const column = this.section.column('rating');
    const texts = this.section.rows.map((row) => this.section.text(row, 'rating'));
    if (!column || texts.every((text) => text === undefined || isUnlimited(text) || numberOf(text) === 0))
      return undefined;
    // MATPOWER's and PyPSA's own columns.
    const isInMva = !column.unit && /^(rate_?a|s_nom)$/i.test(column.header);
    const unit = isInMva ? 'mva' : this.unitOf(['rating'], 'ratingUnit');
    if (unit === 'none')
      this.job.log.dropLimit('column[s] of ratings', this.subjectOf('rating'), 'Left out, as asked.');
    if (unit === undefined || unit === 'none') return undefined;
    // Without the option, a rating in pu could as well be a current.
    if (unit === 'pu' && !column.unit) return { factor: this.bases.kva(), unit: 'kVA' };
    const [, prefix, kind] = /^([km]?)(a|va)$/.exec(unit) ?? this.refuse('rating', 'A, kA, kVA or MVA');
    return kind === 'a'
      ? { factor: prefix === 'k' ? 1000 : 1, unit: 'A' }
      : { factor: KILO.get(prefix) ?? 1, unit: 'kVA' };
  }

  /** Such a column needs no unit. */
  private isZero(role: Role): boolean {
    return !this.section.column(role) || this.section.rows.every((row) => !this.section.optional(row, role));
  }

  private given(option: OptionName): string | undefined {
    return this.job.options[option]?.trim().toLowerCase();
  }

  private subjectOf(role: Role): Subject {
    return { name: this.section.column(role)?.header, place: this.section.placeOf(this.section.header) };
  }

  /** That of the first of the columns to have one. */
  private unitOf(roles: Role[], option: OptionName): string | undefined {
    const { section, job } = this;
    const unit = roles.map((role) => section.column(role)?.unit).find(Boolean) ?? this.given(option);
    const header = shown(section.column(roles[0])?.header ?? roles[0]);
    if (unit === undefined) job.log.need(option, `The header ${header} has no unit.`, section.placeOf(section.header));
    return unit;
  }

  private perLength(role: Role, unit: string | undefined, table: Map<string, number>, base: () => number): Scale {
    if (unit === undefined) return { factor: NaN };
    const [own, per] = unit.split('/');
    const share = PER_UNIT.get(own);
    const factor = share === undefined ? table.get(own) : share * base();
    const kilometres = per === undefined ? 1 : KILOMETRES.get(per);
    if (factor === undefined || !kilometres)
      return this.refuse(role, table === OHMS ? 'ohm, ohm/km or pu' : role === 'c' ? 'nF or nF/km' : 'uS, uS/km or pu');
    if (per !== undefined && this.section.kind === 'branches' && !this.section.column('length')) {
      throw this.section.fault(this.section.header, `The unit ${unit} needs a column of lengths.`);
    }
    return { factor: factor / kilometres, isPerKm: per !== undefined, unit };
  }

  private refuse(role: Role, examples: string): never {
    const header = shown(this.section.column(role)?.header ?? role);
    throw this.section.fault(
      this.section.header,
      `The header ${header} needs a unit in brackets, such as ${examples}. Change it there, or rename or leave out the column with --columns.`,
    );
  }
}

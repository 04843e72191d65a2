// The bands in the columns Vmin and Vmax of a table of buses.
import type { Feeder } from '../../network/feeder.js';
import { reachBuses } from '../../network/topology.js';
import { limitsOf } from '../import/buses.js';
import { shown, type ImportLog } from '../import/log.js';
import type { Row } from '../table.js';
import type { Section } from './section.js';

/** A limit above this is not in pu. */
const MOST_PU = 2;

export function addVoltageLimits(feeder: Feeder, sections: readonly Section[], log: ImportLog): void {
  const limited = sections.filter(
    (section) => section.kind === 'buses' && (section.column('vMin') ?? section.column('vMax')),
  );
  if (limited.length === 0) return;
  const bands = new Map(
    limited.flatMap((section) =>
      section.rows.map((row) => {
        const [lowPu, highPu] = [puIn(section, row, 'vMin'), puIn(section, row, 'vMax')];
        return [section.name(row, 'bus'), { lowPu, highPu, place: section.placeOf(row) }] as const;
      }),
    ),
  );
  const place = limited[0].placeOf(limited[0].header);
  const fed = reachBuses(feeder).filter(({ branch }) => branch);
  feeder.voltageLimits = limitsOf(
    fed.map(({ name }) => ({ name, place, ...bands.get(name) })),
    log,
  );
}

function puIn(section: Section, row: Row, role: 'vMin' | 'vMax'): number | undefined {
  const [column, value] = [section.column(role), section.optional(row, role)];
  if (!column || value === undefined) return undefined;
  if (column.unit === '%') return value / 100;
  if ((column.unit ?? 'pu') === 'pu' && value <= MOST_PU) return value;
  throw section.fault(row, `The limits under ${shown(column.header)} must be in pu or %.`);
}

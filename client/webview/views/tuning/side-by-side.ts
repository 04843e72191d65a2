import type { Feeder } from '../../../../server/src/network/feeder.js';
import { comparisonOf, sidesOf } from '../../../../server/src/present/tuning/comparison.js';
import type { TuneDigest } from '../../../../server/src/present/tuning/digest.js';
import { note, section, type Child } from '../../ui/dom.js';
import { Table } from '../../ui/table.js';

const IDEAL = 'The ideal is the best schedule found that sets every tap, bank and inverter from afar in every period.';

export function sideBySideView(feeder: Feeder, result: TuneDigest): Child {
  const { rows } = comparisonOf(feeder, result);
  if (!result.tuned) return undefined;
  type Row = (typeof rows)[number];
  const table = new Table<Row>('Side by side', [
    { title: 'Figure', cell: ({ title }) => title },
    ...sidesOf(result).map(({ key, name }, k) => ({
      title: name,
      kind: key === 'tuned' ? 'number answer' : 'number',
      cell: ({ cells }: Row) => cells[k].replace(/^-/, '−'),
    })),
  ]);
  const node = section('Side by side', [table.show(rows).node, result.ideal ? note(IDEAL) : undefined]);
  node.classList.add('side-by-side', 'printed');
  return node;
}

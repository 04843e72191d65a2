import { writeName } from '../../language/syntax/text.js';
import { Names } from '../../formats/import/names.js';
import { USUAL_TAPS } from '../../language/vocabulary/statements.js';
import type { Feeder } from '../../network/feeder.js';
import { devicesOf } from '../../network/devices/list.js';
import { reachBuses } from '../../network/topology.js';

/**
 * How to put an LTC before the first line. The line stays as it is, since an LTC can hold no conductor, length or
 * charging. Empty where there is no such line.
 */
export function regulatorAdvice(feeder: Feeder): string[] {
  const { branches, profiles, conductors = [] } = feeder;
  const buses = reachBuses(feeder);
  const fed = buses.find(
    ({ branch }) => branch?.kind === 'line' && !branch.neutral && (branch.phases ?? 'abc').length === 3,
  );
  if (!fed?.branch) return [];
  const { name, from, to } = fed.branch;
  const near = fed.name === to ? from : to;
  const elements = [...branches, ...devicesOf(feeder), ...profiles, ...conductors];
  const ltc = new Names(elements.map((element) => element.name)).claim('REG');
  const bus = new Names(branches.flatMap((branch) => [branch.from, branch.to])).claim(`${name}_in`);
  return [
    `To try a regulator, change bus ${writeName(near)} to ${writeName(bus)} in line ${writeName(name)}, and add:`,
    `  ltc ${ltc} ${writeName(near)} -> ${writeName(bus)} ${USUAL_TAPS}`,
    'In VS Code, the light bulb on any line adds one.',
  ];
}

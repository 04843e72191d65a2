// What an unbalanced feeder's statements say of their wiring, and of how loads behave.
import { windingsOf } from '../../network/coils.js';
import type { Branch, Device, Load, Transformer } from '../../network/feeder.js';
import { DEFAULT_FLOOR_PU } from '../../network/phases.js';
import { list, number, quantity, unlessZero, type Word } from './words.js';

export function branchWiring(branch: Branch): Word[] {
  const { phases = 'abc' } = branch;
  const own = phases !== 'abc' && `phases=${phases}`;
  if (branch.kind === 'ltc') return [own, branch.connection === 'delta' && 'connection=delta'];
  const pair =
    branch.kind === 'line'
      ? 'wye-wye'
      : windingsOf(branch)
          .map(({ connection }) => connection)
          .join('-');
  const usual = pair.endsWith('center-tap') ? 'ab' : phases;
  const { toPhases = usual } = branch;
  return [own, toPhases !== usual && `to=${toPhases}`, pair !== 'wye-wye' && `connection=${pair}`];
}

export function windingDetails(transformer: Transformer): Word[] {
  const legs = (key: string, values?: [number, number]): Word =>
    values && values[0] === values[1] ? quantity(key, values[0], '%', 100) : list(key, values, '%', 100);
  return [
    legs('rleg', transformer.legRPu),
    legs('xleg', transformer.legXPu),
    transformer.coreAtSecondary && 'core=secondary',
    ...windingsOf(transformer).flatMap(({ rGroundOhm, xGroundOhm }, side) => [
      unlessZero(`rn${side + 1}`, rGroundOhm, 'ohm'),
      unlessZero(`xn${side + 1}`, xGroundOhm, 'ohm'),
    ]),
    transformer.leads && 'leads',
  ];
}

export function deviceWiring({ phases, connection }: Device): Word[] {
  // A device has all the phases of its bus by default, and a bus has no more than these.
  return [phases !== undefined && phases !== 'abc' && `phases=${phases}`, connection === 'delta' && 'connection=delta'];
}

export function loadBehaviour({ zipQ, exponents, ratedKv, band, holds }: Load): Word[] {
  return [
    exponents ? list('exponents', exponents) : list('zipq', zipQ),
    quantity('rated', ratedKv, 'kV'),
    band && `band=${number(band.lowPu)}..${number(band.highPu)} pu`,
    band?.floorPu !== DEFAULT_FLOOR_PU && quantity('floor', band?.floorPu, 'pu'),
    quantity('holds', holds?.voltagePu, 'pu'),
    holds && `vars=${number(holds.lowKvar)}..${number(holds.highKvar)} kvar`,
  ];
}

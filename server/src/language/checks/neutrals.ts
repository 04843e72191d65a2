import { windingsOf } from '../../network/coils.js';
import { liftedNeutrals } from '../../network/neutrals.js';
import { quote } from '../problems.js';
import type { CheckContext } from './context.js';

/** A wye at a bus with a neutral wire is on that wire, so the bus has the grounding and not the winding. */
export function checkNeutrals({ feeder, origins }: CheckContext): void {
  const lifted = liftedNeutrals(feeder);
  for (const branch of lifted.size > 0 ? feeder.branches : []) {
    if (branch.kind !== 'transformer') continue;
    const windings = windingsOf(branch);
    [branch.from, branch.to].forEach((bus, side) => {
      const { rGroundOhm, xGroundOhm } = windings[side];
      if (!lifted.has(bus) || !(rGroundOhm || xGroundOhm)) return;
      const message = `Bus ${quote(bus)} has a neutral wire, to which this winding is connected. Give the grounding in a 'bus' statement, as 'rn' and 'xn'.`;
      origins.of(branch).report('connection-invalid', `${rGroundOhm ? 'rn' : 'xn'}${side + 1}`, message);
    });
  }
}

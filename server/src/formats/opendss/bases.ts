// Base voltages as CalcVoltageBases gives them: for each bus, the listed one nearest to its voltage without load.
import { coilKv, windingsOf } from '../../network/coils.js';
import type { Bus, Transformer } from '../../network/feeder.js';
import { baseBehind, busOf, type SuppliedBus, type Supply } from '../../network/supply.js';
import type { Draft } from './draft.js';
import { tidy } from './values.js';

/** A listed base further than this from the rated voltage gets a warning, and further than that is not used. */
const ODD_BASE = 0.07;
const WRONG_BASE = 0.25;
const SAME_BASE = 1e-4;

/** Sets each bus's `baseKv` in the supply, states those that a feeder would not imply, and adds the coordinates. */
export function settleBases(draft: Draft, supply: Supply): void {
  const { feeder, script } = draft;
  const levels: number[] = [];
  supply.buses.forEach((bus, index) => {
    const { name, parent, branch } = bus;
    const stated: Bus = { name, ...script.coordinates.get(name) };
    if (parent < 0) {
      const source = feeder.sources[index];
      levels[index] = source.baseKv * source.voltagePu;
      bus.baseKv = source.baseKv = chooseBase(draft, bus, levels[index], source.baseKv);
      source.voltagePu = tidy(levels[index] / bus.baseKv);
    } else if (branch?.kind === 'transformer') {
      const side = branch.to === name ? 1 : 0;
      levels[index] = (levels[parent] * levelOf(branch, side)) / levelOf(branch, side === 1 ? 0 : 1);
      const implied = baseBehind(branch, side, supply.buses[parent].baseKv);
      const rated = tidy(implied / (draft.foldedTaps.get(branch)?.[side] ?? 1));
      const isLonePair = bus.ungrounded !== undefined && bus.phases.length < 3;
      bus.baseKv = isLonePair ? rated : chooseBase(draft, bus, levels[index], rated);
      if (Math.abs(bus.baseKv / implied - 1) > 1e-10)
        Object.assign(stated, { baseKv: bus.baseKv, place: branch.place });
    } else [levels[index], bus.baseKv] = [levels[parent], supply.buses[parent].baseKv];
    const isBehindLine = branch?.kind === 'line';
    if (isBehindLine && Math.abs((script.statedBases.get(name) ?? bus.baseKv) / bus.baseKv - 1) > SAME_BASE) {
      const why = 'A line keeps the base that feeds it. Give SetkVBase for the bus at the transformer too.';
      draft.log.warn('bus[es] whose SetkVBase is not used', { name, place: branch.place }, why);
    }
    const ohms = draft.busGroundings.get(name);
    if (ohms) Object.assign(stated, { rGroundOhm: tidy(ohms.re) }, ohms.im !== 0 && { xGroundOhm: tidy(ohms.im) });
    if (stated.x !== undefined || stated.baseKv !== undefined || ohms) feeder.buses.push(stated);
  });
  for (const shunt of feeder.shunts) {
    const [bus, power] = [busOf(supply, shunt.bus), draft.shuntsAtOneKv.get(shunt)];
    if (!bus || !power) continue;
    const squaredKv = (bus.baseKv ** 2 / 3) * (shunt.connection !== 'delta' ? 1 : bus.split ? 4 : 3);
    [shunt.pKw, shunt.qKvar] = [tidy(power.re * squaredKv), tidy(power.im * squaredKv)];
  }
}

function levelOf(transformer: Transformer, side: 0 | 1): number {
  return coilKv(transformer, side) * (windingsOf(transformer)[side].connection === 'delta' ? 1 : Math.sqrt(3));
}

function chooseBase(
  { script, log, feeder }: Draft,
  { name, branch }: SuppliedBus,
  level: number,
  rated: number,
): number {
  const { voltageBases } = script.options;
  const distance = (base: number): number => Math.abs(1 - level / base);
  const nearest = voltageBases.reduce((best, base) => (distance(base) < distance(best) ? base : best), voltageBases[0]);
  const base = script.statedBases.get(name) ?? nearest ?? rated;
  const subject = { name, place: branch?.place ?? feeder.sources[0].place };
  const gap = Math.abs(1 - rated / base);
  if (gap > WRONG_BASE) log.warn('bus[es] with no fitting voltage base', subject, 'The rated voltage is the base.');
  else if (gap > ODD_BASE) {
    log.warn(
      'bus[es] whose voltage base is far from the rated voltage',
      subject,
      'Check VoltageBases: the limits are per unit of it.',
    );
  }
  return gap > WRONG_BASE ? rated : base;
}

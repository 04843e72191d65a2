// Whether a proof would be about the user's problem. Whatever the enclosure does not know of leaves it without a bound.
import { ratioAt } from '../../../network/feeder.js';
import type { Evaluator } from '../../core/evaluator.js';
import type { Setpoint } from '../../core/setpoint.js';
import { ENCLOSURE_AGREEMENT, ENCLOSURE_PADDING } from '../../core/tolerances.js';
import type { Circuit } from '../flow/circuit.js';
import type { UnbalancedFlow } from '../flow/network-flow.js';
import type { Probe } from './channels.js';
import { CostModel } from './cost-model.js';
import { norm } from './dense.js';
import { LEAST, MOST } from './leg-term.js';
import type { Question, Relaxation } from './relaxation.js';
import { RANGE } from './term.js';

/** The fields that the enclosure takes into account. Any other must be empty. */
const KNOWN = {
  setting: 'positions p q voltages',
  cost: 'losses demand deviation constant position power resolution',
  limit: 'low high',
  inverter: 'name kind element size varsPerWatt profile holds',
  'part of the circuit': `feeder baseKva controls controlsAsWritten inverters adjustableSources exchanges buses nodeCount emfs
    blocks links loops unknownCount admittances legs holders points`,
  'part of a branch': 'branch ports impedance shunts firstCurrent control nearEnd nearBus',
  'part of a loop': 'branch ties blocks',
  'part of a load': 'plus minus rated law p q profile inverter standIn grounds',
  'part of a load law': 'zip exponent floor low high',
};

/** Names the first thing in the study that is not covered. */
export function uncoveredIn(evaluator: Evaluator, circuit: Circuit): string | undefined {
  const examples: Record<keyof typeof KNOWN, readonly object[]> = {
    setting: [evaluator.present(0)],
    cost: [evaluator.costsAt(0)],
    limit: [evaluator.written],
    inverter: circuit.inverters,
    'part of the circuit': [circuit],
    'part of a branch': circuit.links,
    'part of a loop': circuit.loops,
    'part of a load': circuit.legs,
    'part of a load law': circuit.legs.flatMap(({ law }) => [law.p, law.q]),
  };
  for (const [kind, objects] of Object.entries(examples)) {
    const known = new Set(KNOWN[kind as keyof typeof KNOWN].split(/\s+/));
    for (const object of objects) {
      const unknown = Object.entries(object).find(([field, value]) => !known.has(field) && !isEmpty(value));
      if (unknown) return `the ${kind} '${unknown[0]}'`;
    }
  }
  const control = circuit.controls.find(({ kind }) => !['tap', 'capacitor'].includes(kind));
  return control ? `the control ${control.name}` : undefined;
}

function isEmpty(value: unknown): boolean {
  return !value || (typeof value === 'object' && 'length' in value && value.length === 0);
}

/** Whether the power flow's latest solution is within the ranges from which the proofs start, (3). */
export function isEnclosed({ flow }: Relaxation, ranges: Float64Array): boolean {
  return flow.devices.legs.every((leg, l) => {
    const size = norm(...voltageAcross(flow, leg));
    return size >= ranges[RANGE * l + LEAST] && size <= ranges[RANGE * l + MOST];
  });
}

/** Whether the enclosure of the setpoint that the power flow has just solved gives every reading and total of that flow. */
export function agreesWithFlow(relaxation: Relaxation, question: Question, setpoint: Setpoint): boolean {
  const { flow, layout, enclosure, gauges, legs, shares } = relaxation;
  const { controls, legs: pairs } = flow.devices;
  const settings = layout.settingsOf(setpoint, (leg) => flow.phaseFlow.ratedPowerOf(leg)[1]);
  const ranges = relaxation.begin(question);
  pairs.forEach((pair, l) => {
    const [re, im] = voltageAcross(flow, pair);
    const size = Math.max(norm(re, im), ENCLOSURE_PADDING);
    ranges.set([size, size, Math.atan2(im, re), 0], RANGE * l);
  });
  if (!enclosure.linearize({ low: settings, high: settings }, ranges)) return false;

  const valueOf = (probe: Probe): [number, number] => (
    enclosure.read(probe),
    [enclosure.values[0], enclosure.values[1]]
  );
  const readings = new Float64Array(flow.readings.length).fill(-Infinity);
  for (const { reading, probe, factor, tap } of [...gauges.voltages, ...gauges.loadings]) {
    const control = tap && controls[tap.control];
    const ratio = tap && control?.kind === 'tap' ? ratioAt(control.changer, settings[tap.control]) ** tap.exponent : 1;
    readings[reading] = Math.max(
      readings[reading],
      ratio * norm(...valueOf(probe)) * (factor ? norm(...valueOf(factor)) : 1),
    );
  }
  for (const { reading, constant, products } of gauges.exchanges) {
    readings[reading] = products.reduce((sum, { voltage, current }) => {
      const [v, i] = [valueOf(voltage), valueOf(current)];
      return sum + v[0] * i[0] + v[1] * i[1];
    }, constant);
  }
  const free = { ...question.costs, losses: 0, demand: 0, deviation: 0, constant: 0 };
  [free.position, free.power] = [free.position.map(() => 0), free.power.map(() => 0)];
  const totals = (['losses', 'demand', 'deviation'] as const).map((total) => {
    const { constant, slack } = new CostModel(enclosure, gauges, legs, ranges, { ...free, [total]: 1 }, shares);
    return [constant + slack, flow[total]];
  });
  const count =
    1 + (gauges.exchanges.at(-1) ?? gauges.loadings.at(-1) ?? gauges.voltages[gauges.voltages.length - 1]).reading;
  const isClose = (own: number, found: number): boolean =>
    Math.abs(own - found) <= ENCLOSURE_AGREEMENT * (1 + Math.abs(found));
  return (
    count === readings.length &&
    readings.every((own, i) => isClose(own, flow.readings[i])) &&
    totals.every(([own, found]) => isClose(own, found))
  );
}

function voltageAcross({ phaseFlow }: UnbalancedFlow, { plus, minus }: Circuit['legs'][number]): [number, number] {
  const { unknowns } = phaseFlow.network;
  return [unknowns[2 * plus] - unknowns[2 * minus], unknowns[2 * plus + 1] - unknowns[2 * minus + 1]];
}

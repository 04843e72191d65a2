// What a tooltip says of each kind of element.
import { tapChangerOf, type Capacitor, type Generator, type Load } from '../../../server/src/network/feeder.js';
import type { BranchFlow } from '../../../server/src/engine/core/result.js';
import type { State } from '../model/power-flow.js';
import type { Session } from '../model/session.js';
import { bankOf, conductorName, type Link, type NetworkBus, type Target } from '../model/topology.js';
import { amount, voltageFigure, percent, precise, shortened, signed, tenths, unbalanceText } from '../ui/format.js';
import type { Tip } from '../ui/tip.js';

const LONGEST_NAME = 80;

export const KIND_NAMES = {
  line: 'Line',
  ltc: 'LTC',
  transformer: 'Transformer',
  pv: 'PV',
  battery: 'Battery',
  generator: 'Generator',
  capacitor: 'Capacitor',
  shunt: 'Shunt',
  load: 'Load',
};

/** A bus's voltage without its unit, or each phase's after its letter. */
function voltageText({ flows, network, scale }: Session, { voltages }: State, bus: number): string {
  return flows.phases
    .flatMap((phase, at) =>
      Number.isNaN(voltages[at][bus])
        ? []
        : [`${conductorName(network.buses[bus], phase)} ${voltageFigure(scale, voltages[at][bus])}`.trim()],
    )
    .join(', ');
}

function powerText({ pKw, qKvar }: { pKw: number; qKvar: number }): string {
  return `${tenths(pKw)} kW, ${tenths(qKvar)} kvar`;
}

function busTip(session: Session, bus: number): Tip {
  const { name, source, limit, baseKv, supplied, legsOf } = session.network.buses[bus];
  const { present, proposed, proposal = '' } = session.moment;
  const title = `${source ? 'Source' : 'Bus'} ${shortened(name, LONGEST_NAME)}`;
  if (!supplied) return { title, rows: [['Supply', 'none']] };
  const text = (state: State): string =>
    `${voltageText(session, state, bus)} ${session.scale.unit}${state.outside.has(bus) ? ', outside its limit' : state.allowed.buses.has(bus) ? ', outside its limit, as allowed' : ''}`;
  const unbalances = [present, proposed].flatMap((state) => state?.unbalanceAt(name) ?? []).map(unbalanceText);
  return {
    title,
    rows: [
      ...(session.overlay?.rowsAt(bus) ?? []),
      proposed && [proposal, text(proposed)],
      present && [session.baseline.name, text(present)],
      unbalances.length > 0 && ['Unbalance', `${unbalances.join(' → ')} %`],
      ['Limit', limit ? `${session.scale.band(limit)} ${session.scale.unit}` : 'none'],
      legsOf !== undefined && ['Center tap', `on phase${legsOf.length > 1 ? 's' : ''} ${legsOf}`],
      ['Base', legsOf ? `${precise((1000 * baseKv) / Math.sqrt(3))} V a leg` : `${precise(baseKv)} kV`],
    ],
  };
}

function tapOf({ branch }: Link, state: State | undefined): number | undefined {
  return state && Object.hasOwn(state.taps, branch.name) ? state.taps[branch.name] : tapChangerOf(branch)?.tap;
}

function currentText({ currentA, currentsA }: BranchFlow, bus: NetworkBus): string {
  const each = Object.entries(currentsA ?? {}).map(
    ([phase, amperes]) => `${conductorName(bus, phase)} ${tenths(amperes)}`,
  );
  return `${each.join(', ') || tenths(currentA)} A`;
}

function branchTip({ network }: Session, index: number, state: State | undefined): Tip {
  const link = network.links[index];
  const { kind, name, from, to, phases, open, rating } = link.branch;
  const changer = tapChangerOf(link.branch);
  const flow = state?.flowOf(link);
  const beside = bankOf(network, index)
    .filter((other) => other !== index)
    .map((other) => {
      const tap = tapOf(network.links[other], state);
      return `${shortened(network.links[other].branch.name)}${tap === undefined ? '' : ` at ${signed(tap)}`}`;
    });
  return {
    title: `${KIND_NAMES[kind]} ${shortened(name, LONGEST_NAME)}`,
    rows: [
      ['Buses', `${shortened(from, 30)} → ${shortened(to, 30)}`],
      phases !== undefined && [network.buses[link.near].legsOf ? 'Legs' : 'Phases', phases],
      open && ['State', 'open'],
      link.branch.loop && link.isTie && link.inService && ['State', 'closes a loop'],
      changer && ['Tap', `${signed(tapOf(link, state) ?? 0)} of ${signed(changer.low)} to ${signed(changer.high)}`],
      flow && ['Flow', powerText(flow)],
      flow && ['Current', currentText(flow, network.buses[link.near])],
      flow && ['Losses', `${amount(flow.lossesKw)} kW`],
      rating &&
        flow?.loading !== undefined && [
          'Loading',
          `${percent(flow.loading)} of ${precise(rating.value)} ${rating.unit}`,
        ],
      beside.length > 0 && ['Beside it', `${beside.join(', ')}. Each click goes to the next`],
    ],
  };
}

function deviceTip({ network }: Session, index: number, state: State | undefined): Tip {
  const { kind, element, bus: at } = network.devices[index];
  const { name, bus, phases, connection } = element;
  const rows: Tip['rows'] = [
    ['Bus', shortened(bus, 30)],
    phases !== undefined && [network.buses[at].legsOf ? 'Legs' : 'Phases', phases],
    connection && ['Connection', connection],
  ];
  if (kind === 'capacitor') {
    const { qKvar, steps, on } = element as Capacitor;
    const position = state && Object.hasOwn(state.capacitors, name) ? state.capacitors[name] : on;
    rows.push(['Steps in', `${position} of ${steps}`], ['Size', `${precise(qKvar)} kvar`]);
  } else if (kind === 'pv' || kind === 'battery' || kind === 'generator') {
    const output = state && Object.hasOwn(state.dispatch, name) && state.dispatch[name];
    const { sizeKva, powerRange: power, varRange: vars, holdsPu } = element as Partial<Generator>;
    rows.push(
      output && ['Output', powerText(output)],
      sizeKva !== undefined && ['Size', `${precise(sizeKva)} kVA`],
      power && ['Power', `${precise(power.lowKw)} to ${precise(power.highKw)} kW`],
      vars && ['Vars', `${precise(vars.lowKvar)} to ${precise(vars.highKvar)} kvar`],
      holdsPu !== undefined && ['Holds', `${precise(holdsPu)} pu`],
    );
  } else rows.push(['Nominal', powerText(element as Load)]);
  return { title: `${KIND_NAMES[kind]} ${shortened(name, LONGEST_NAME)}`, rows };
}

export function describe(session: Session, { list, index }: Target, state: State | undefined): Tip {
  if (list === 'buses') return busTip(session, index);
  return list === 'links' ? branchTip(session, index, state) : deviceTip(session, index, state);
}

import { ratioAt } from '../../../network/feeder.js';
import type { Setpoint } from '../../core/setpoint.js';
import { PHASE_FLOW_TOLERANCE } from '../../core/tolerances.js';
import { Anderson } from './anderson.js';
import { BASE_KVA, type Circuit } from './circuit.js';
import { HeldVoltages } from './held-voltages.js';
import { LinearNetwork } from './linear-network.js';
import { shareAt } from './load-law.js';

/** The iteration gives up after so many steps, or so many without a new best. */
const MAX_STEPS = 300;
const MAX_IDLE_STEPS = 25;

/**
 * Three-phase AC power flow. The network is linear and solved exactly; the iteration is on the voltages across the loads
 * and inverters, whose currents it injects. The arrays hold the latest solution and are reused by the next.
 */
export class PhaseFlow {
  readonly network: LinearNetwork;
  /** Whether the latest attempt found a solution, and the solves of the network that it took. */
  solved = false;
  steps = 0;
  /** A search may loosen it: each power of ten saves a step or two. */
  tolerance = PHASE_FLOW_TOLERANCE.tight;
  /** Complex numbers for each leg: its rated power, the voltage tried, the current injected, and the voltage that gave. */
  private readonly powers: Float64Array;
  private readonly tried: Float64Array;
  private readonly currents: Float64Array;
  private readonly found: Float64Array;
  private readonly anderson: Anderson;
  private readonly held: HeldVoltages;
  /** The admittances of capacitors, and those of shunts. */
  private readonly switched: number[];
  private readonly shunts: number[];
  /** Whether every load's rated admittance is in the network: slower, but it copes with heavier loads. */
  private damped = false;

  constructor(readonly circuit: Circuit) {
    const size = 2 * circuit.legs.length + circuit.holders.length;
    this.network = new LinearNetwork(circuit);
    this.held = new HeldVoltages(circuit, this.network);
    this.powers = new Float64Array(size);
    this.tried = new Float64Array(size);
    this.currents = new Float64Array(size);
    this.found = new Float64Array(size);
    this.anderson = new Anderson(size);
    this.switched = circuit.admittances.flatMap(({ control }, a) => (control >= 0 ? [a] : []));
    this.shunts = circuit.admittances.flatMap(({ isLoad }, a) => (isLoad ? [a] : []));
  }

  /** Finds the operating point that is reached from no load, in a period counted from 0. False if it finds none. */
  solve(period: number, setpoint: Setpoint, loadScale = 1): boolean {
    this.steps = 0;
    this.apply(period, setpoint, loadScale);
    return (this.solved = this.solveCold(false) || this.solveCold(true));
  }

  /** Starts from the latest solution, if there is one. */
  solveNearby(period: number, setpoint: Setpoint): boolean {
    if (!this.solved) return this.solve(period, setpoint);
    this.steps = 0;
    this.apply(period, setpoint);
    return (this.prepare() && this.converge()) || this.solve(period, setpoint);
  }

  /** The next `solveNearby` starts from these voltages of the nodes, such as those of an earlier solution. */
  startFrom(voltages: Float64Array): void {
    const { tried } = this;
    const { legs } = this.circuit;
    for (let l = 0; l < legs.length; l++) {
      const { plus, minus } = legs[l];
      tried[2 * l] = voltages[2 * plus] - voltages[2 * minus];
      tried[2 * l + 1] = voltages[2 * plus + 1] - voltages[2 * minus + 1];
    }
  }

  /** In the latest period solved, with the vars that hold a voltage. */
  ratedPowerOf(leg: number): [p: number, q: number] {
    return [this.powers[2 * leg], this.powers[2 * leg + 1]];
  }

  /** What the sources give at their buses. */
  demandKw(): number {
    return this.circuit.feeder.sources.reduce((sum, _, s) => sum + this.givenBy(s)[0], 0);
  }

  givenBy(source: number): [kw: number, kvar: number] {
    const { unknowns } = this.network;
    const link = this.circuit.links[source];
    this.network.solveCurrents(link);
    let [p, q] = [0, 0];
    for (let i = 0; i < link.ports[1].length; i++) {
      const v = 2 * link.ports[1][i].plus;
      const current = 2 * (link.firstCurrent + i);
      p += unknowns[v] * unknowns[current] + unknowns[v + 1] * unknowns[current + 1];
      q += unknowns[v + 1] * unknowns[current] - unknowns[v] * unknowns[current + 1];
    }
    return [p * BASE_KVA, q * BASE_KVA];
  }

  /** What the devices draw, less what they give. */
  consumedKw(): number {
    const { found, currents, circuit } = this;
    const { unknowns, admittances } = this.network;
    let consumed = 0;
    for (let l = 0; l < circuit.legs.length; l++) {
      const { standIn } = circuit.legs[l];
      consumed += found[2 * l] * currents[2 * l] + found[2 * l + 1] * currents[2 * l + 1];
      if (standIn >= 0) consumed += admittances[2 * standIn] * (found[2 * l] ** 2 + found[2 * l + 1] ** 2);
    }
    for (const a of this.shunts) {
      const { plus, minus, value } = circuit.admittances[a];
      const re = unknowns[2 * plus] - unknowns[2 * minus];
      const im = unknowns[2 * plus + 1] - unknowns[2 * minus + 1];
      consumed += value.re * (re * re + im * im);
    }
    return consumed * BASE_KVA;
  }

  private apply(period: number, { positions, p: pGiven, q: qGiven, voltages }: Setpoint, loadScale = 1): void {
    this.setSources(voltages);
    this.held.take(qGiven);
    const { network, powers } = this;
    const { controls, admittances, legs } = this.circuit;
    for (let c = 0; c < controls.length; c++) {
      const control = controls[c];
      if (control.kind === 'tap') network.setRatio(c, ratioAt(control.changer, positions[c]));
    }
    for (const a of this.switched) {
      network.setAdmittance(a, 0, admittances[a].value.im * positions[admittances[a].control]);
    }
    for (let l = 0; l < legs.length; l++) {
      const { p, q, profile, inverter } = legs[l];
      const scale = (profile ? profile[period] : 1) * (p < 0 ? 1 : loadScale);
      powers[2 * l] = p * (inverter < 0 ? scale : -BASE_KVA * pGiven[inverter]);
      powers[2 * l + 1] = q * (inverter < 0 ? scale : -BASE_KVA * qGiven[inverter]);
    }
  }

  private setSources(voltages: Float64Array): void {
    const { adjustableSources, links, emfs } = this.circuit;
    adjustableSources.forEach(({ source, element }, s) => {
      const scale = voltages[s] / element.voltagePu;
      for (const { plus: node } of links[source].ports[0]) {
        this.network.unknowns.set([scale * emfs[node - 1].re, scale * emfs[node - 1].im], 2 * node);
      }
    });
  }

  private prepare(): boolean {
    const { network, powers } = this;
    const { legs } = this.circuit;
    for (let l = 0; l < legs.length; l++) {
      const { standIn, grounds, rated } = legs[l];
      const scale = grounds || (this.damped && powers[2 * l] >= 0) ? 1 / (rated * rated) : 0;
      if (standIn >= 0) network.setAdmittance(standIn, powers[2 * l] * scale, -powers[2 * l + 1] * scale);
    }
    return network.factor();
  }

  private solveCold(damped: boolean): boolean {
    this.damped = damped;
    if (!this.prepare()) return false;
    this.network.drawn.fill(0);
    this.respond();
    this.held.start(this.found);
    this.tried.set(this.found);
    return this.converge();
  }

  private converge(): boolean {
    this.anderson.restart();
    let best = Infinity;
    for (let step = 0, idle = 0; step < MAX_STEPS && idle < MAX_IDLE_STEPS; step++) {
      this.held.drawVars(this.tried, this.powers);
      this.drawCurrents();
      const error = Math.max(this.respond(), this.held.respond(this.tried, this.found));
      if (error <= this.tolerance || (error <= PHASE_FLOW_TOLERANCE.loose && idle >= 2)) return true;
      if (!(error < Infinity)) return false;
      idle = error < best ? 0 : idle + 1;
      best = Math.min(best, error);
      this.anderson.advance(this.tried, this.found);
    }
    return false;
  }

  private drawCurrents(): void {
    const { tried, powers, currents } = this;
    const { drawn, admittances } = this.network;
    const { legs } = this.circuit;
    drawn.fill(0);
    for (let l = 0; l < legs.length; l++) {
      const { plus, minus, rated, law, standIn } = legs[l];
      const re = tried[2 * l];
      const im = tried[2 * l + 1];
      const squared = re * re + im * im;
      const relative = squared / (rated * rated);
      let g = squared > 0 ? powers[2 * l] / squared : 0;
      let b = squared > 0 ? -powers[2 * l + 1] / squared : 0;
      if (relative <= law.steadyLow || relative > law.steadyHigh) {
        const v = Math.sqrt(relative);
        g *= shareAt(law.p, v);
        b *= shareAt(law.q, v);
      }
      if (standIn >= 0) {
        g -= admittances[2 * standIn];
        b -= admittances[2 * standIn + 1];
      }
      const currentRe = (currents[2 * l] = g * re - b * im);
      const currentIm = (currents[2 * l + 1] = g * im + b * re);
      drawn[2 * plus] += currentRe;
      drawn[2 * plus + 1] += currentIm;
      drawn[2 * minus] -= currentRe;
      drawn[2 * minus + 1] -= currentIm;
    }
  }

  /** Solves the network, and returns the largest gap between a voltage tried and that found. */
  private respond(): number {
    const { tried, found } = this;
    const { unknowns } = this.network;
    const { legs } = this.circuit;
    this.network.solve();
    this.steps++;
    let error = 0;
    for (let l = 0; l < legs.length; l++) {
      const { plus, minus } = legs[l];
      const re = (found[2 * l] = unknowns[2 * plus] - unknowns[2 * minus]);
      const im = (found[2 * l + 1] = unknowns[2 * plus + 1] - unknowns[2 * minus + 1]);
      error = Math.max(error, (re - tried[2 * l]) ** 2 + (im - tried[2 * l + 1]) ** 2);
    }
    return Math.sqrt(error);
  }
}

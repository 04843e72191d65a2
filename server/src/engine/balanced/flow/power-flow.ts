import { heldAt } from '../../core/inverters.js';
import { zeroedColumns } from '../../core/numbers.js';
import type { Setpoint } from '../../core/setpoint.js';
import { FLOW_LAST_STEP, FLOW_MAX_STEPS } from '../../core/tolerances.js';
import type { Loads } from '../loads.js';
import { valueNear, type Tree } from '../tree.js';
import { sweepCurrents } from './current-sweeps.js';
import { holdVoltages, type Holder } from './held-voltages.js';

/**
 * AC power flow on the tree: Newton's method on the branch flow equations, which are exact without angles.
 * Going inward, each subtree's power is reduced to a linear function of the voltage that feeds it; going outward,
 * the voltages follow. The arrays hold the latest solution and are reused by the next.
 */
export class PowerFlow {
  /** Squared voltages. */
  readonly v: Float64Array;
  /** The power that arrives at each node over its edge, and the edge's squared current. */
  readonly p: Float64Array;
  readonly q: Float64Array;
  readonly l: Float64Array;
  /** Each edge's squared ratio at the latest settings. */
  readonly ratio: Float64Array;
  /** By inverter: its setting, or the vars that hold its voltage. */
  readonly vars: Float64Array;
  /** Whether the latest attempt found a solution. */
  solved = false;
  /** How the power that arrives at a node changes with the squared voltage there. */
  readonly pSlope: Float64Array;
  readonly qSlope: Float64Array;
  /** A node's step in v is step + gain × its parent's step. */
  private readonly step: Float64Array;
  private readonly gain: Float64Array;
  private readonly hasSeriesCapacitor: boolean;
  private readonly hasHolders: boolean;

  constructor(readonly tree: Tree) {
    [this.v, this.p, this.q, this.l, this.ratio, this.pSlope, this.qSlope, this.step, this.gain] = zeroedColumns(
      9,
      tree.size,
    );
    this.ratio.set(tree.ratio);
    this.vars = new Float64Array(tree.inverters.length);
    this.hasSeriesCapacitor = tree.x.some((x) => x < 0);
    this.hasHolders = tree.inverters.some(({ holds }) => holds);
  }

  /** Finds the operating point that is reached from no load. False if it finds none. */
  solve(loads: Loads, setpoint: Setpoint): boolean {
    return this.run(loads, setpoint, false);
  }

  /** Starts from the latest solution, for settings close to its own. */
  solveNearby(loads: Loads, setpoint: Setpoint): boolean {
    return this.run(loads, setpoint, true);
  }

  private run(loads: Loads, setpoint: Setpoint, isNearby: boolean): boolean {
    this.setRatios(setpoint);
    this.vars.set(setpoint.q);
    if (!this.hasHolders) return (this.solved = this.solveAtVars(loads, setpoint, isNearby));
    const holders = this.tree.inverters.flatMap((inverter, g): Holder[] => {
      const held = heldAt(inverter, setpoint.q[g]);
      return held ? [{ ...held, inverter: g, node: inverter.node }] : [];
    });
    return (this.solved = holdVoltages(this, holders, (isWarm) => this.solveAtVars(loads, setpoint, isWarm)));
  }

  private solveAtVars(loads: Loads, setpoint: Setpoint, isNearby: boolean): boolean {
    if (isNearby && this.converge(loads, setpoint)) return true;
    this.startUnloaded();
    if (this.converge(loads, setpoint)) return true;
    if (!this.hasSeriesCapacitor) return false;
    // A series capacitor and the line that it offsets may each be past its own nose while the feeder is far from collapse.
    this.startUnloaded();
    return sweepCurrents(this, () => this.drawLoads(loads, setpoint)) && this.converge(loads, setpoint, true);
  }

  private startUnloaded(): void {
    const { v, ratio } = this;
    const { parent, size } = this.tree;
    for (let j = 0; j < size; j++) v[j] = parent[j] < 0 ? ratio[j] : ratio[j] * v[parent[j]];
  }

  private setRatios({ positions, voltages }: Setpoint): void {
    const { controls, adjustableSources } = this.tree;
    for (let s = 0; s < adjustableSources.length; s++) this.ratio[adjustableSources[s].node] = voltages[s] ** 2;
    for (let c = 0; c < controls.length; c++) {
      if (controls[c].kind === 'tap') this.ratio[controls[c].node] = valueNear(controls[c], positions[c]);
    }
  }

  private converge(loads: Loads, setpoint: Setpoint, asWhole = false): boolean {
    for (let steps = 0; steps < FLOW_MAX_STEPS; steps++) {
      this.drawLoads(loads, setpoint);
      if (!this.reduceInward(asWhole)) return false;
      if (this.stepOutward() <= FLOW_LAST_STEP) {
        this.finishFlows();
        return true;
      }
    }
    return false;
  }

  private drawLoads(loads: Loads, setpoint: Setpoint): void {
    const { v, p, q, pSlope, qSlope } = this;
    const { pCurrent, qCurrent, pImpedance, qImpedance, voltageDependent } = loads;
    const { controls, inverters } = this.tree;
    p.set(loads.pPower);
    q.set(loads.qPower);
    pSlope.fill(0);
    qSlope.fill(0);
    for (let n = 0; n < voltageDependent.length; n++) {
      const j = voltageDependent[n];
      const magnitude = Math.sqrt(v[j]);
      p[j] += pCurrent[j] * magnitude + pImpedance[j] * v[j];
      q[j] += qCurrent[j] * magnitude + qImpedance[j] * v[j];
      pSlope[j] = pCurrent[j] / (2 * magnitude) + pImpedance[j];
      qSlope[j] = qCurrent[j] / (2 * magnitude) + qImpedance[j];
    }
    for (let c = 0; c < controls.length; c++) {
      const control = controls[c];
      if (control.kind !== 'capacitor') continue;
      const susceptance = valueNear(control, setpoint.positions[c]);
      q[control.node] -= susceptance * v[control.node];
      qSlope[control.node] -= susceptance;
    }
    for (let g = 0; g < inverters.length; g++) {
      p[inverters[g].node] -= setpoint.p[g];
      q[inverters[g].node] -= this.vars[g];
    }
  }

  /**
   * False past the nose of the voltage curve, where a higher voltage at a node would need a lower one before it. With
   * `asWhole`, only if that is so for a source's whole tree: the product of the edges' slopes is its Jacobian's determinant.
   */
  private reduceInward(asWhole: boolean): boolean {
    let isReversed = false;
    const { v, p, q, pSlope, qSlope, step, gain, ratio } = this;
    const { parent, r, x, size } = this.tree;
    for (let j = size - 1; j >= 0; j--) {
      const i = parent[j];
      const inverse = 1 / v[j];
      const zSquared = r[j] * r[j] + x[j] * x[j];
      const l = (p[j] * p[j] + q[j] * q[j]) * inverse;
      const lSlope = (2 * (p[j] * pSlope[j] + q[j] * qSlope[j]) - l) * inverse;
      const w = v[j] + 2 * (r[j] * p[j] + x[j] * q[j]) + zSquared * l;
      const wSlope = 1 + 2 * (r[j] * pSlope[j] + x[j] * qSlope[j]) + zSquared * lSlope;
      if (!(wSlope > 0)) {
        if (!asWhole || !(wSlope < 0)) return false;
        isReversed = !isReversed;
      }
      const compliance = 1 / wSlope;
      const ownStep = ((i < 0 ? ratio[j] : ratio[j] * v[i]) - w) * compliance;
      const ownGain = ratio[j] * compliance;
      step[j] = ownStep;
      gain[j] = ownGain;
      if (i < 0 && isReversed) return false;
      if (i < 0) continue;
      const sentPSlope = pSlope[j] + r[j] * lSlope;
      const sentQSlope = qSlope[j] + x[j] * lSlope;
      p[i] += p[j] + r[j] * l + sentPSlope * ownStep;
      q[i] += q[j] + x[j] * l + sentQSlope * ownStep;
      pSlope[i] += sentPSlope * ownGain;
      qSlope[i] += sentQSlope * ownGain;
    }
    return true;
  }

  /** Returns the largest step. */
  private stepOutward(): number {
    const { v, step, gain } = this;
    const { parent, size } = this.tree;
    let largest = 0;
    for (let j = 0; j < size; j++) {
      const change = parent[j] < 0 ? step[j] : step[j] + gain[j] * step[parent[j]];
      step[j] = change;
      // An overshoot must not take a squared voltage through zero.
      const next = v[j] + change;
      v[j] = next > 0.1 * v[j] ? next : 0.1 * v[j];
      if (!(Math.abs(change) <= largest * v[j])) largest = Math.abs(change) / v[j];
    }
    return largest;
  }

  private finishFlows(): void {
    const { v, p, q, l, pSlope, qSlope, step } = this;
    for (let j = 0; j < v.length; j++) {
      p[j] += pSlope[j] * step[j];
      q[j] += qSlope[j] * step[j];
      l[j] = (p[j] * p[j] + q[j] * q[j]) / v[j];
    }
  }
}

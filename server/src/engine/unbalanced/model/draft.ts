// One period of the circuit's model while it is built: the nodes' voltages, and the currents that are drawn from them.
import type { Limits } from '../../core/limits.js';
import { FREE_VOLTAGE } from '../../core/tolerances.js';
import { addVariable, type Label, type Model } from '../../lp/model.js';
import {
  complexSum,
  constrain,
  multiple,
  ofVariable,
  realMultiple,
  sum,
  type ComplexPolynomial,
  type Polynomial,
} from '../../lp/polynomial.js';
import type { Circuit, NodePair, Tie } from '../flow/circuit.js';

/** No node's voltage to ground is sought beyond this, in pu. A floating section's may be well above its limit. */
const MOST_TO_GROUND = 3;
const NOTHING: ComplexPolynomial = { re: [], im: [] };

export type Whose = Omit<Label, 'symbol' | 'period'>;

export class CircuitDraft {
  /** By node. */
  readonly voltages: ComplexPolynomial[] = [NOTHING];
  readonly owners: Whose[] = [];
  /** The range of the size of a voltage to ground, where a limit gives one. */
  readonly sizes = new Map<number, [low: number, high: number]>();
  readonly losses: Polynomial[] = [];
  private readonly drawn = new Map<number, ComplexPolynomial[]>();
  private readonly ties: Map<number, Tie>;

  constructor(
    readonly model: Model,
    readonly circuit: Circuit,
    readonly period: number,
    readonly limits: Limits,
  ) {
    this.ties = new Map(circuit.loops.flatMap(({ ties }) => ties.map((tie) => [tie.loose, tie])));
    let point = 0;
    for (const { name: owner, phases, firstNode, reference } of circuit.buses) {
      [...phases].forEach((phase, i) => {
        this.owners[firstNode + i] = { owner, phase };
        if (reference === 'ground') this.sizes.set(firstNode + i, this.rangeOfPoint(point + i));
      });
      point += phases.length;
    }
    for (let node = circuit.emfs.length + 1; node < circuit.nodeCount; node++) {
      if (this.ties.has(node)) continue;
      this.owners[node] ??= { owner: 'neutral', part: node };
      this.voltages[node] = this.complexVariable('V', this.owners[node], this.sizes.get(node)?.[1] ?? MOST_TO_GROUND);
      this.drawn.set(node, []);
    }
  }

  /** A point without a limit is sought where the balanced model seeks it, which leaves out the low-voltage solutions. */
  rangeOfPoint(point: number): [low: number, high: number] {
    const { limits, circuit } = this;
    return circuit.points[point].limit
      ? [limits.low[point], limits.high[point]]
      : [FREE_VOLTAGE.low, FREE_VOLTAGE.high];
  }

  across({ plus, minus }: NodePair): ComplexPolynomial {
    return complexSum(this.voltageAt(plus), realMultiple(-1, this.voltageAt(minus)));
  }

  /** Takes a current from `plus` and returns it to `minus`. */
  draw({ plus, minus }: NodePair, current: ComplexPolynomial): void {
    for (const [node, part] of [[plus, current] as const, [minus, realMultiple(-1, current)] as const]) {
      const tie = this.ties.get(node);
      if (tie) this.draw(tie, part);
      else this.drawn.get(node)?.push(part);
    }
  }

  /** Kirchhoff's current law. Call it once everything is drawn. */
  balanceCurrents(): void {
    for (const [node, currents] of this.drawn)
      this.equate('kirchhoff', this.owners[node], complexSum(...currents), NOTHING);
  }

  label(symbol: string, whose: Whose): Label {
    return { symbol, ...whose, period: this.period };
  }

  variable(symbol: string, whose: Whose, low = -Infinity, high = Infinity, integer = false): number {
    return addVariable(this.model, this.label(symbol, whose), low, high, integer);
  }

  /** A new variable that equals the expression. */
  define(symbol: string, whose: Whose, value: Polynomial, low?: number, high?: number): number {
    const variable = this.variable(symbol, whose, low, high);
    this.constrain(`is_${symbol}`, whose, sum(ofVariable(variable), multiple(-1, value)), 0);
    return variable;
  }

  complexVariable(symbol: string, whose: Whose, most = Infinity): ComplexPolynomial {
    const [re, im] = ['r', 'i'].map((part) => ofVariable(this.variable(symbol + part, whose, -most, most)));
    return { re, im };
  }

  constrain(symbol: string, whose: Whose, polynomial: Polynomial, low: number, high = low): void {
    constrain(this.model, this.label(symbol, whose), polynomial, low, high);
  }

  equate(symbol: string, whose: Whose, left: ComplexPolynomial, right: ComplexPolynomial): void {
    const { re, im } = complexSum(left, realMultiple(-1, right));
    this.constrain(`${symbol}_r`, whose, re, 0);
    this.constrain(`${symbol}_i`, whose, im, 0);
  }

  private voltageAt(node: number): ComplexPolynomial {
    const tie = this.ties.get(node);
    return tie ? this.across(tie) : this.voltages[node];
  }
}

// Follows the grammar through a statement, token by token, and tells what it expects next.
import { POSITIONS } from '../generated/positions.js';
import type { Position } from './position.js';

export interface Step {
  to: State;
  /** The number of nodes that stay open. */
  depth: number;
}

/** The terminals that any word or quoted text can be. */
const NAMES = new Set(['NAME', 'BUS', 'PATH']);

export function isStray({ assignment }: Position): boolean {
  return assignment?.feature === 'stray';
}

/** A keyword, as opposed to a sign or a terminal. */
export function isWord(kind: string): boolean {
  return /^[a-z]/.test(kind);
}

export function isTerminal(kind: string): boolean {
  return /^[A-Z]/.test(kind);
}

const states: State[] = [];

function stateAt(index: number): State {
  return (states[index] ??= new State(index));
}

/** Where a statement stands after a token. A state is made when it is first reached. */
export class State {
  readonly position: Position;
  /** What may follow without being stray, the preferred first. */
  readonly expected: readonly Position[];
  /** The keywords among it. */
  readonly words: ReadonlySet<string>;
  /** The terminal that a name is here. */
  readonly kindOfName: string;
  /** The scanner asks these at nearly every token. */
  readonly expectsNumber: boolean;
  readonly expectsKey: boolean;
  readonly expectsEquals: boolean;
  /** The state after the statement's own name, where that may come next. */
  readonly named?: State;
  private readonly steps = new Map<string, Step>();
  private arithmetic?: boolean;

  constructor(readonly index: number) {
    this.position = POSITIONS[index];
    this.expected = this.position.next.map(([next]) => POSITIONS[next]).filter((next) => !isStray(next));
    this.words = new Set(this.expected.map(({ kind }) => kind).filter(isWord));
    const name = this.expected.find(({ kind }) => NAMES.has(kind));
    this.kindOfName = name?.kind ?? 'NAME';
    this.expectsNumber = this.expects('NUMBER');
    this.expectsKey = this.expects('KEY');
    this.expectsEquals = this.expects('=');
    this.named = name?.assignment?.feature === 'name' ? this.step(name.kind).to : undefined;
  }

  /** Whether the statement has sums, in which `+`, `-` and `*` are signs and no part of a word. */
  get isArithmetic(): boolean {
    return (this.arithmetic ??= positionsOf(this.position.nodes[0].type).some(({ kind }) => kind === '+'));
  }

  expects(kind: string): boolean {
    return this.expected.some((next) => next.kind === kind);
  }

  step(kind: string): Step {
    let step = this.steps.get(kind);
    if (!step) {
      const link = this.position.next.find(([next]) => POSITIONS[next].kind === kind);
      if (!link) throw new Error(`The grammar takes no ${kind} here. Each statement's rule must end in stray=Stray?.`);
      this.steps.set(kind, (step = { to: stateAt(link[0]), depth: link[1] }));
    }
    return step;
  }
}

export const START = stateAt(0);

/** The keywords that may stand where a name may, as `loads` does after `at`. A name that is one of them needs quotes. */
export const RIVALS_OF_NAMES: ReadonlySet<string> = new Set(
  POSITIONS.flatMap(({ next }) => {
    const head = next.map(([index]) => POSITIONS[index]).filter((it) => it.nodes.length === 1 && !isStray(it));
    return head.some(({ kind }) => NAMES.has(kind)) ? head.map(({ kind }) => kind).filter(isWord) : [];
  }),
);

/** All of one type of statement that are not stray. */
export function positionsOf(type: string): Position[] {
  return POSITIONS.filter((position) => position.nodes[0]?.type === type && !isStray(position));
}

/** A feature of a statement that holds names: those of buses, or cross-references. */
export interface NamingFeature {
  feature: string;
  /** The type that the grammar says a cross-reference names. Undefined for a bus. */
  refersTo?: string;
}

const namingFeatures = new Map<string, NamingFeature[]>();

export function namingFeaturesOf(type: string): readonly NamingFeature[] {
  let features = namingFeatures.get(type);
  if (!features) {
    const naming = positionsOf(type).flatMap(({ kind, nodes, assignment }) =>
      nodes.length === 1 && assignment && (kind === 'BUS' || assignment.refersTo) ? [assignment] : [],
    );
    namingFeatures.set(type, (features = [...new Map(naming.map((each) => [each.feature, each])).values()]));
  }
  return features;
}

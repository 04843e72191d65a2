import type { Feeder } from '../network/feeder.js';
import { isBalancedTree } from '../network/loops.js';
import { balancedEvaluator } from './balanced/snapshot.js';
import { Evaluator } from './core/evaluator.js';
import { buildCircuit } from './unbalanced/flow/build-circuit.js';
import { UnbalancedFlow } from './unbalanced/flow/network-flow.js';
import { OnePhaseFlow } from './unbalanced/flow/one-phase-flow.js';

/** Only here is it decided which of the two power flows a feeder takes. */
export function evaluatorOf(feeder: Feeder): Evaluator {
  if (isBalancedTree(feeder)) return balancedEvaluator(feeder);
  if (feeder.system !== 'unbalanced') return new Evaluator(new OnePhaseFlow(feeder));
  return new Evaluator(new UnbalancedFlow(buildCircuit(feeder)));
}

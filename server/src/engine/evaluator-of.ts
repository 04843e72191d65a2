import type { Feeder } from '../network/feeder.js';
import { balancedEvaluator } from './balanced/snapshot.js';
import { Evaluator } from './core/evaluator.js';
import { buildCircuit } from './unbalanced/flow/build-circuit.js';
import { UnbalancedFlow } from './unbalanced/flow/network-flow.js';

/** Only here is it decided which of the two power flows a feeder takes. */
export function evaluatorOf(feeder: Feeder): Evaluator {
  if (feeder.system !== 'unbalanced') return balancedEvaluator(feeder);
  return new Evaluator(new UnbalancedFlow(buildCircuit(feeder)));
}

import type { Feeder } from '../network/feeder.js';
import { isBalancedTree } from '../network/loops.js';
import { formulateHorizon } from './balanced/model/horizon.js';
import { evaluatorOf } from './evaluator-of.js';
import type { HorizonModel, ModelKind } from './lp/horizon-model.js';
import { UnbalancedFlow } from './unbalanced/flow/network-flow.js';
import { OnePhaseFlow } from './unbalanced/flow/one-phase-flow.js';
import { formulateCircuit } from './unbalanced/model/horizon.js';

/** A balanced tree gets the cone model. Any other feeder gets its circuit's AC equations, whatever the kind. */
export function formulate(feeder: Feeder, kind: ModelKind): HorizonModel {
  if (isBalancedTree(feeder)) return formulateHorizon(feeder, kind);
  const evaluator = evaluatorOf(feeder);
  const { flow } = evaluator;
  if (flow instanceof OnePhaseFlow) return formulateCircuit(evaluator, flow.circuit);
  if (flow instanceof UnbalancedFlow) return formulateCircuit(evaluator, flow.devices);
  throw new Error('This power flow has no model.');
}

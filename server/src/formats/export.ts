// What a feeder can be exported as. Each writer is loaded only when it is wanted.
import type { ModelKind } from '../model/horizon.js';
import type { Feeder } from '../network/feeder.js';
import type { ModelFormat } from './model/choices.js';

export interface Exported {
  /** Without line ends. */
  lines: Iterable<string>;
  warnings: string[];
}

interface ExportFormat {
  summary: string;
  /** It holds the optimisation model, and not the network. */
  isModel: boolean;
  write: (feeder: Feeder, kind: ModelKind) => Promise<Exported>;
}

function model(format: ModelFormat, summary: string): ExportFormat {
  return {
    summary,
    isModel: true,
    write: async (feeder, kind) => (await import('./model/write-model.js')).writeModel(feeder, format, kind),
  };
}

export const EXPORT_FORMATS = {
  text: model('text', "the model as equations, with the paper's numbers"),
  lp: model('lp', 'the model for Gurobi, CPLEX or SCIP'),
  mps: model('mps', 'the same in MPS'),
  cvxpy: model('cvxpy', 'a Python script that solves the model, with those or MOSEK'),
} satisfies Record<string, ExportFormat>;

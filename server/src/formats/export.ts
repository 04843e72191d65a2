// What a feeder can be exported as. Each writer is loaded only when it is wanted.
import type { ModelFormat } from '../codegen/choices.js';
import type { Exported } from '../codegen/exported.js';
import type { ModelKind } from '../engine/lp/horizon-model.js';
import type { Feeder } from '../network/feeder.js';

export interface ExportOptions {
  kind: ModelKind;
  /** The output file's name without its ending, if there is a file. */
  name?: string;
}

interface ExportFormat {
  summary: string;
  /** It holds the optimisation model, and not the network. */
  isModel: boolean;
  /** It can hold an unbalanced feeder. */
  hasPhases?: boolean;
  write: (feeder: Feeder, options: ExportOptions) => Promise<Exported>;
}

function model(format: ModelFormat, summary: string): ExportFormat {
  return {
    summary,
    isModel: true,
    hasPhases: true,
    write: async (feeder, { kind }) => (await import('../codegen/write-model.js')).writeModel(feeder, format, kind),
  };
}

export const EXPORT_FORMATS: Record<ModelFormat | 'matpower' | 'opendss', ExportFormat> = {
  text: model('text', "the model as equations, with the paper's numbers"),
  lp: model('lp', 'the model for Gurobi, CPLEX or SCIP'),
  mps: model('mps', 'the same in MPS'),
  cvxpy: model('cvxpy', 'a Python script that solves the model, with those or MOSEK'),
  matpower: {
    summary: 'the network at its present settings, as a MATPOWER case',
    isModel: false,
    write: async (feeder, { name }) => {
      const { matpowerWarnings, writeMatpower } = await import('./matpower/write.js');
      return { pieces: [writeMatpower(feeder, name)], warnings: matpowerWarnings(feeder) };
    },
  },
  opendss: {
    summary: 'the network at its present settings, as an OpenDSS script',
    isModel: false,
    hasPhases: true,
    write: async (feeder) => (await import('./opendss/write/circuit.js')).writeOpenDss(feeder),
  },
};

import type { ModelFormat } from '../../codegen/choices.js';
import { writeModel } from '../../codegen/write-model.js';
import type { ModelKind } from '../../engine/lp/horizon-model.js';
import type { Feeder } from '../../network/feeder.js';
import type { JobContext, JobTable } from './protocol.js';

export interface ModelInput {
  feeder: Feeder;
  format: ModelFormat;
  kind: ModelKind;
}

export const MODEL_JOBS = {
  /** The model's text, or nothing if the job was cancelled. */
  model: ({ feeder, format, kind }: ModelInput, { shouldStop }: Pick<JobContext, 'shouldStop'>): string | undefined => {
    let text = '';
    for (const piece of writeModel(feeder, format, kind).pieces) {
      if (shouldStop()) return undefined;
      text += piece;
    }
    return text;
  },
} satisfies JobTable;

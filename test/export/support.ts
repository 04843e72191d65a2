import { writeModel } from '../../server/src/codegen/write-model.js';
import { readFeeder } from '../../server/src/language/read.js';

export const written = (feeder, format, kind = 'exact') => [...writeModel(feeder, format, kind).pieces].join('');

export function feederOf(text: string) {
  const { feeder, diagnostics } = readFeeder(text);
  if (!feeder) throw new Error(JSON.stringify(diagnostics));
  return feeder;
}

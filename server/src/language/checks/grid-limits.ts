import { quote } from '../problems.js';
import type { CheckContext } from './context.js';

/** A limit on import or export at a bus without a source would limit nothing. */
export function checkGridLimits({ feeder, gathering, origins, problems, buses }: CheckContext): void {
  if (gathering.mayHold('source')) return;
  const sources = new Set(feeder.sources.map(({ bus }) => bus));
  for (const limit of [...(feeder.importLimits ?? []), ...(feeder.exportLimits ?? [])]) {
    origins.of(limit).eachName('buses', (name, place) => {
      if (sources.has(name) || !buses.has(name)) return;
      const message = `Bus ${quote(name)} has no source. To limit the power into it, give its branch a rating.`;
      problems.add('value-invalid', place(), message);
    });
  }
}

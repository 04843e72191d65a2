// How to change the study of a model that was imported.
import { TOLERABLE } from '../../engine/appraisal/unlimited.js';
import { isImported, type Feeder } from '../../network/feeder.js';
import { ALLOW_STATEMENT } from '../../network/study/allow.js';
import { bandText } from '../../network/study/limit.js';
import { baselineOf } from '../../present/baseline.js';
import type { Cause } from '../../present/causes.js';
import type { Digest } from '../../present/digest.js';
import type { Subject } from '../../present/terminal/overview.js';

/** The fixes that are offered are changes to feeder text, which another tool's file is not. */
export function howToEdit({ file, feeder }: Subject, result: Digest): string[] {
  if (file === undefined || !feeder.importedFiles) return [];
  const causes = result.nearest?.causes ?? [];
  const isStudy = !feeder.importedFiles.includes(file);
  const adding = (statement: string): string => addition(feeder, file, [statement]);
  const advice: string[] = [];
  if (causes.length > 0 && !feeder.allowExistingViolations && baselineOf(feeder).totalsIn(result)) {
    advice.push(`To accept what is already broken today, as long as it gets no worse, ${adding(ALLOW_STATEMENT)}`);
  }
  const band = bandAround(feeder, causes);
  if (band) advice.push(`To widen the voltage limit, ${adding(band)}`);
  const overloaded = new Set(causes.flatMap(({ worst }) => (worst.kind === 'rating' ? [worst.branch] : [])));
  if (feeder.branches.some((branch) => overloaded.has(branch.name) && isImported(feeder, branch))) {
    advice.push("To raise a rating, change it in the model, or turn that into text with 'feeder import'.");
  }
  for (const { worst } of causes) {
    if (worst.kind !== 'exchange') continue;
    const { direction, bus, value, unit } = worst;
    const where = feeder.sources.length > 1 ? ` at ${JSON.stringify(bus)}` : '';
    const limit = `limit ${direction} ${Math.ceil(value)} ${unit}${where}`;
    advice.push(`To raise the limit on ${direction}, ${adding(limit)}`);
  }
  if (causes.length === 0 && !isStudy)
    advice.push('To change the study without changing the file, add --with "STATEMENT"');
  return advice;
}

/** The fix for the buses that have no limit. A file that states any limit has no default one, so that is written out. */
export function howToLimit({ file, feeder }: Subject, { unlimited }: Digest): string[] {
  if (!unlimited || file === undefined || !feeder.importedFiles) return [];
  const limits = [...feeder.voltageLimits.filter(({ isDefault }) => isDefault), { ...TOLERABLE, at: 'all' as const }];
  const statements = limits.map((limit) => `limit voltage ${bandText(limit, { name: String })}`);
  return [`To limit the buses that have no limit, ${addition(feeder, file, statements)}`];
}

function addition({ importedFiles = [] }: Feeder, file: string, statements: readonly string[]): string {
  return importedFiles.includes(file)
    ? `add ${statements.map((statement) => `--with ${JSON.stringify(statement)}`).join(' ')}`
    : `add to the study: ${statements.join(', and on a line of its own: ')}`;
}

/** A limit that the nearest settings' voltages meet, in place of the imported or default ones that they break. */
function bandAround(feeder: Feeder, causes: readonly Cause[]): string | undefined {
  const voltages = causes.flatMap(({ worst }) => (worst.kind === 'voltage' ? [worst.voltagePu] : []));
  const limits = feeder.voltageLimits;
  if (voltages.length === 0 || !limits.every((limit) => limit.isDefault ?? isImported(feeder, limit))) return undefined;
  const low = Math.min(...limits.map(({ lowPu }) => lowPu), ...voltages.map((each) => Math.floor(100 * each) / 100));
  const high = Math.max(...limits.map(({ highPu }) => highPu), ...voltages.map((each) => Math.ceil(100 * each) / 100));
  return `limit voltage ${low}..${high} pu${limits.every(({ at }) => at === 'loads') ? ' at loads' : ''}`;
}

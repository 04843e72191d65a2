import * as vscode from 'vscode';
import { METHODS } from '../../server/src/engine/core/result.js';
import type { SolveInput } from '../../server/src/hosts/worker/jobs.js';

/** The user's settings for a solve. VS Code passes on whatever settings.json holds, so they are checked here. */
export function solveSettings(document: vscode.Uri): SolveInput['options'] {
  const settings = vscode.workspace.getConfiguration('feeder.solve', document);
  const refuse = (name: string, wanted: string): never => {
    throw new Error(`The setting feeder.solve.${name} must be ${wanted}, not ${JSON.stringify(settings.get(name))}.`);
  };
  const number = (name: string, wanted: string, allows: (value: number) => boolean): number | undefined => {
    // Null leaves it to the engine, whose defaults depend on the feeder.
    const value = settings.get<unknown>(name) ?? undefined;
    return value === undefined || (typeof value === 'number' && allows(value)) ? value : refuse(name, wanted);
  };
  const gap = number('gap', 'at least 0 and below 1', (value) => value >= 0 && value < 1);
  const timeLimit = number('timeLimit', 'a number of seconds above 0', (value) => value > 0);
  const named = settings.get('method');
  const method = METHODS.find((name) => name === named);
  if (!method && named !== 'auto') refuse('method', `auto or one of ${METHODS.join(', ')}`);
  return {
    ...(method && { method }),
    ...(gap !== undefined && { gap }),
    ...(timeLimit !== undefined && { timeLimit }),
  };
}

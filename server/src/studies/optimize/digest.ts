import type { Feeder } from '../../network/feeder.js';
import { digestResult, type Digest } from '../../present/digest.js';
import type { SolveResult } from './types.js';

export function digestSolved({ status, ...result }: SolveResult, feeder: Feeder, everyCause = false): Digest {
  if (status === 'invalid') throw new TypeError('A file with errors has no report.');
  return digestResult({ status, ...result }, feeder, everyCause);
}

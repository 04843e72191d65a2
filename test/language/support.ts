import { expect } from 'vitest';
import { readFeeder } from '../../server/src/language/read.js';

export const BASE = 'source 1 base=12 kV\nline L1 1 -> 2 r=1 ohm x=2 ohm\nlimit voltage 0.9..1.1 pu\n';

export function readWith(text: string, files: Record<string, string> = {}) {
  const readFile = (path: string) => {
    const content = files[path.replaceAll('\\', '/')];
    if (content === undefined) throw Object.assign(new Error('missing'), { code: 'ENOENT' });
    return new TextEncoder().encode(content);
  };
  return readFeeder(text, { path: 'main.feeder', readFile });
}

export function feederOf(text: string, files?: Record<string, string>) {
  const { feeder, diagnostics } = readWith(text, files);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  if (!feeder) throw new Error('No feeder.');
  return feeder;
}

export function withoutPlaces(value: unknown) {
  return JSON.parse(
    JSON.stringify(value, (key, part) => (['place', 'isDefault', 'importedFiles'].includes(key) ? undefined : part)),
  );
}

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { copyExamples, listExamples } from '../../client/src/examples.js';

const INSTALLED = fileURLToPath(new URL('../../examples', import.meta.url));
const parent = mkdtempSync(join(tmpdir(), 'feeder-examples-'));
afterAll(() => rmSync(parent, { recursive: true }));

it('lists every example with a title and a sentence, the smallest first', async () => {
  const examples = await listExamples(INSTALLED);
  expect(examples[0]).toMatchObject({ name: '4-node.feeder', readsFiles: false });
  expect(examples.filter(({ name, title, summary }) => title === name || !/^[^/]+\.$/.test(summary))).toEqual([]);
});

it('uses one copy until it is edited, and never overwrites the edit', async () => {
  const first = await copyExamples(INSTALLED, parent);
  expect(await copyExamples(INSTALLED, parent)).toBe(first);
  const network = 'networks/4-node.feeder';
  writeFileSync(join(first, network), 'mine');
  const second = await copyExamples(INSTALLED, parent);
  expect(readFileSync(join(first, network), 'utf8')).toBe('mine');
  expect(readFileSync(join(second, network))).toEqual(readFileSync(join(INSTALLED, network)));
});

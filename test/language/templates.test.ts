// The feeder text that the extension offers must be sound.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { KEYWORDS } from '../../server/src/language/vocabulary/statements.js';
import { readWith } from './support.js';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const snippets: Record<string, { prefix: string; body: string | string[] }> = JSON.parse(read('grammar/snippets.json'));
/** What a statement lacks only because it stands alone. */
const ALONE =
  /^(source-missing|limit-default|file-unreadable|(bus|hold)-unused|(bus|profile|conductor|element|ltc)-unknown)$/;

function mistakesIn(text: string) {
  return readWith(text).diagnostics.filter(({ code }) => !ALONE.test(code));
}

it.each(Object.entries(snippets))('expands the snippet %s to sound text', (_, { body, description }) => {
  const values = {};
  const text = [body]
    .flat()
    .join('\n')
    .replace(/\$\{(\d)(?::([^}]*)|\|([^,]*)[^}]*)\}/g, (_, stop, value, choice) => (values[stop] = value ?? choice))
    .replace(/\$(\d)/g, (_, stop) => values[stop] ?? '1');
  expect(mistakesIn(description.includes('unbalanced') ? `feeder system=unbalanced\n${text}` : text)).toEqual([]);
});

it('has a snippet for each statement', () => {
  expect(Object.values(snippets).map(({ prefix }) => prefix.split('-')[0])).toEqual(expect.arrayContaining(KEYWORDS));
});

it('shows sound text in the walkthrough', () => {
  const pages = readdirSync(new URL('../../client/walkthrough', import.meta.url));
  const blocks = pages.flatMap((page) => [...read(`client/walkthrough/${page}`).matchAll(/```feeder([^`]*)/g)]);
  expect(blocks.length).toBeGreaterThan(0);
  expect(blocks.flatMap(([, text]) => mistakesIn(text))).toEqual([]);
});

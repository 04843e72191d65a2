// After a change to the vocabulary, `npx vitest run test/language/docs -u` rewrites the reference.
import { readFileSync } from 'node:fs';
import { format } from 'prettier';
import { expect, it } from 'vitest';
import { CAPACITY } from '../../server/src/language/capacity.js';
import { CODES } from '../../server/src/diagnostics/codes.js';
import { readFeeder } from '../../server/src/language/read.js';
import type { PropertySpec } from '../../server/src/network/schema/property.js';
import { STATEMENTS } from '../../server/src/language/vocabulary/statements.js';
import { DIMENSIONS, symbolsOf } from '../../server/src/network/schema/units.js';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const code = (words: readonly string[], between = ', ') => words.map((word) => `\`${word}\``).join(between);
const table = (head: string[], rows: string[][]) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

function valueOf(spec: PropertySpec) {
  if (spec.type === 'choice') return code(spec.choices);
  if (spec.type !== 'number' && spec.type !== 'range') return spec.type === 'flag' ? 'none' : spec.type;
  const units = spec.dimensions?.map((dimension) => symbolsOf(dimension)[0]);
  const kind = units ? code(units, ' or ') : `${spec.whole ? 'whole ' : ''}${spec.type}`;
  return [kind, spec.bound, spec.orList && 'or a list'].filter(Boolean).join(', ');
}

function ruleOf({ required, or, needs, excludes }: PropertySpec) {
  if (required) return 'required';
  if (or) return `this or ${code(or)}`;
  return excludes ? `not with ${code(excludes)}` : needs?.length ? `needs ${code(needs)}` : '';
}

const SECTIONS: Record<string, string> = {
  units: table(
    ['Quantity', 'Units'],
    Object.values(DIMENSIONS).map(({ noun, units }) => [
      noun.replace(/^an? /, ''),
      noun.endsWith('per length') ? `${code([Object.keys(units)[0]])}, or any such pair` : code(Object.keys(units)),
    ]),
  ),
  statements: Object.entries(STATEMENTS)
    .map(([keyword, { description, forms, properties }]) => {
      const rows = Object.entries(properties).map(([key, spec]) => [
        code([key]),
        valueOf(spec),
        [spec.unbalanced && 'unbalanced', ruleOf(spec)].filter(Boolean).join(', '),
        spec.description,
      ]);
      const reference = rows.length > 0 ? table(['Property', 'Value', 'Rule', 'Meaning'], rows) : '';
      return [`### ${keyword}`, code(forms, ' or '), description, reference].join('\n\n');
    })
    .join('\n\n'),
  capacity: table(
    ['What', 'At most'],
    Object.entries({
      'Characters, with includes and tables': CAPACITY.characters,
      'Statements, with includes': CAPACITY.statements,
      'Words, numbers and signs in one file': CAPACITY.tokens,
      Periods: CAPACITY.periods,
      'Depth of includes': CAPACITY.includeDepth,
      'Tap positions either side of 0, and capacitor steps': CAPACITY.positions,
    }).map(([what, most]) => [what, most.toLocaleString('en')]),
  ),
};

it('keeps the language reference true', async () => {
  const page = read('docs/reference/language.md').replace(
    /<!-- (\w+) -->[^]*?<!-- end -->/g,
    (_, name) => `<!-- ${name} -->\n\n${SECTIONS[name]}\n\n<!-- end -->`,
  );
  await expect(await format(page, { parser: 'markdown' })).toMatchFileSnapshot('../../docs/reference/language.md');
});

it('shows examples that read cleanly', () => {
  const [, balanced, , unbalanced] = read('docs/reference/language.md').split(/```(?:feeder)?/);
  for (const example of [balanced, unbalanced]) expect(readFeeder(example).diagnostics).toEqual([]);
});

it('explains every code, with its severity', () => {
  const rows = read('docs/reference/diagnostics.md').matchAll(/^\| `([\w-]+)` +\| (\w+)/gm);
  expect(Object.fromEntries([...rows].map(([, name, severity]) => [name, severity]))).toMatchObject(CODES);
});

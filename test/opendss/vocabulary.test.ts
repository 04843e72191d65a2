// names.json is what OpenDSS itself lists. test/peers/opendss_names.py writes it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLASSES, COMMANDS, OPTIONS, type NameList } from '../../server/src/formats/opendss/vocabulary.js';
import { readFiles } from './read.js';

interface Listing {
  commands: string;
  options: string;
  classes: Record<string, string>;
}

const LISTINGS: Record<string, Listing> = JSON.parse(readFileSync(join(import.meta.dirname, 'names.json'), 'utf8'));
const START = 'New Circuit.c basekv=12.47 bus1=s\nNew Line.l bus1=s bus2=m\n';
const NEEDS: Record<string, string> = {
  line: 'bus1=m bus2=n',
  transformer: 'buses=[m n]',
  regcontrol: 'transformer=t',
  ...Object.fromEntries(
    ['load', 'generator', 'pvsystem', 'storage', 'capacitor', 'reactor'].map((it) => [it, 'bus1=m']),
  ),
};

const namesIn = (text: string): string[] => text.split(' ').filter(Boolean);
const marked = ({ treatments }: NameList, ...wanted: string[]): [string, string][] =>
  [...treatments].filter((entry): entry is [string, never] => wanted.includes(entry[1] ?? ''));
const codesOf = (text: string): string[] => readFiles({ 'a.dss': START + text }).diagnostics.map(({ code }) => code);
const CODES: Record<string, string> = {
  warned: 'import-assumed',
  rule: 'import-assumed',
  limit: 'import-limit-dropped',
  refused: 'import-unsupported',
};

describe.each(Object.entries(LISTINGS))('%s', (_, { commands, options, classes }) => {
  test('has no name that the reader has not decided about', () => {
    const undecided = [
      ...namesIn(commands).filter((name) => !COMMANDS.treatments.get(name)),
      ...namesIn(options).filter((name) => !OPTIONS.treatments.get(name)),
      ...Object.entries(classes).flatMap(([kind, properties]) => {
        const known = CLASSES.get(kind);
        if (!known) return kind;
        return namesIn(properties).flatMap((name) =>
          (known.properties.treatments.get(name) ?? known.others) ? [] : `${kind}.${name}`,
        );
      }),
    ];
    expect(undecided).toEqual([]);
  });
});

test("the properties stand in DSS C-API's order, on which positions and abbreviations rest", () => {
  for (const [kind, text] of Object.entries(LISTINGS['DSS C-API 0.14.5'].classes)) {
    const known = CLASSES.get(kind);
    if (!known?.others) expect(known?.properties.names.slice(0, namesIn(text).length), kind).toEqual(namesIn(text));
  }
});

test('a name that is marked as read is one that the reader mentions', () => {
  const folder = join(import.meta.dirname, '../../server/src/formats/opendss');
  const code = readdirSync(folder)
    .filter((name) => name.endsWith('.ts') && name !== 'vocabulary.ts')
    .map((name) => readFileSync(join(folder, name), 'utf8').replace(/\/\*[^]*?\*\/|\/\/.*/g, ''));
  const words = new Set(code.join(' ').match(/[\w%~-]+/g));
  /** Families that it knows by a pattern. */
  const byPattern = /^(pu)?[rxcbz][012]$|matrix$|file$|^t(yearly|daily|duty)$/;
  const lists = [COMMANDS, OPTIONS, ...[...CLASSES.values()].map(({ properties }) => properties)];
  const read = lists.flatMap((list) => marked(list, 'read').map(([name]) => name));
  expect(read.filter((name) => !words.has(name) && !byPattern.test(name))).toEqual([]);
});

test('a name that is not followed raises its warning or error, and none where it is not set', () => {
  for (const [name, treatment] of marked(COMMANDS, 'warned', 'refused')) {
    expect(codesOf(name), name).toEqual([CODES[treatment]]);
  }
  for (const [name, treatment] of marked(OPTIONS, 'warned', 'limit')) {
    expect(codesOf(`Set ${name}=2`), name).toEqual([CODES[treatment]]);
  }
  for (const [kind, { properties, others }] of CLASSES) {
    const made = `New Transformer.t buses=[m k]\nNew ${kind}.x ${NEEDS[kind] ?? ''}`;
    if (others && others !== 'inert') expect(codesOf(made), kind).toContain(CODES[others]);
    for (const [name, treatment] of marked(properties, 'warned', 'limit', 'rule')) {
      const count = (text: string): number => codesOf(text).filter((code) => code === CODES[treatment]).length;
      expect(count(`${made} ${name}=2`), `${kind}.${name}`).toBe(treatment === 'rule' ? 1 : count(made) + 1);
    }
  }
});

test.each([
  ['New PVSystem.p bus1=m kva=100 kvarmax=44', false],
  ['New PVSystem.p bus1=m kva=100 %pminnovars=20', true],
  ['New PVSystem.p bus1=m kva=100 kvarmax=100', false],
  ['New PVSystem.p bus1=m %pminnovars=20', true],
  ['New Storage.b bus1=m %cutout=10', true],
  ['New Line.twin bus1=s bus2=m normamps=100', true],
  ['New Line.twin bus1=s bus2=m', false],
  ['Edit Line.l emergamps=600', true],
  ['Edit Line.l emergamps=600 normamps=400', false],
  ['Set SeasonRating=no', false],
])('%s drops a limit: %s', (line, drops) => {
  expect(codesOf(line).includes('import-limit-dropped')).toBe(drops);
});

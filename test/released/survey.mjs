// What a built checkout offers to programs, and what it answers on the release's examples.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const EXAMPLES = join(import.meta.dirname, 'examples');
const COMMANDS = ['solve', 'flow', 'check', 'compare', 'import', 'export', 'format', 'lsp'];
/** Their solves take seconds, so only their power flows are kept. */
const SLOW = ['137-node-day', '137-node-day-moves', '69-node-day-battery'];
/** The records whose keys are users' names. */
const BY_NAME = /\/(taps|capacitors|dispatch|voltagesPu|branches|ranges|unbalance|continuousTaps)$/;

const FEED = 'source 1 base=7 kV\nline L 1 -> 2 r=1 ohm x=1 ohm\n';
const MISTAKES = [
  'nonsense',
  'source 1 base=7',
  'source 1 base=7 kW',
  'line L 1 -> 2 r=1 ohm x=1 ohm',
  `${FEED}line M 2 -> 1 r=1 ohm x=1 ohm`,
  `${FEED}load D at 9 p=1 kW q=0 kvar`,
  `${FEED}load L at 2 p=1 kW q=0 kvar`,
  `${FEED}load D at 2 p=1 kW q=0 kvar profile=none`,
  `${FEED}limit voltage 1.05..0.95 pu`,
  `${FEED}limit voltage 1.1..1.2 pu`,
  `${FEED}minimize cost`,
];

const RUNS = [
  'solve 4-node-rounds-up.feeder --method rounding',
  'solve 69-node-pv.feeder --method search',
  'solve missing.feeder',
  'solve 4-node.feeder --gap 2',
  'solve ../unreachable.feeder',
  'flow 69-node-day-battery.feeder --set T1=3',
  'flow unbalanced.feeder',
  'check ../unreachable.feeder',
  'compare 4-node-rounds-up.feeder',
];

function feeder(root, args) {
  const options = { cwd: EXAMPLES, maxBuffer: 2 ** 26 };
  return new Promise((resolve) =>
    execFile(process.execPath, [join(root, 'dist/cli.cjs'), ...args], options, (error, stdout) =>
      resolve({ status: error?.code ?? 0, stdout }),
    ),
  );
}

/** Each leaf's path and type. */
function fieldsOf(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, path));
  if (value === null) return [];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  // Which fixes a diagnostic offers is free to change.
  const entries = Object.entries(value).filter(([key]) => key !== 'related');
  return entries.flatMap(([key, item]) => fieldsOf(item, `${path}/${BY_NAME.test(path) ? '*' : key}`));
}

const matches = (text, pattern) => [...text.matchAll(pattern)].map((found) => found.slice(1).join(' '));
const sorted = (names) => [...new Set(names)].sort();
const sum = (values) => values.reduce((total, value) => total + value, 0);
const textOf = (root, file) => readFileSync(join(root, file), 'utf8');
const libraryOf = (root) => createRequire(import.meta.url)(join(root, 'dist/index.cjs'));

/** Lists of names. A later version may add to each, and may take nothing away. */
export const OFFERS = {
  async flags(root) {
    const flags = COMMANDS.map(async (command) => {
      const { stdout } = await feeder(root, [command, '--help']);
      return matches(stdout, /^ {2}((?:-\w, )?--[\w-]+)/gm).map((flag) => `${command} ${flag}`);
    });
    return sorted((await Promise.all(flags)).flat());
  },

  async 'exit statuses and JSON fields'(root) {
    const runs = RUNS.map(async (line) => {
      const { status, stdout } = await feeder(root, [...line.split(' '), '--json']);
      const fields = fieldsOf(JSON.parse(stdout)).map((field) => line.split(' ')[0] + field);
      return [`${line} exits ${status}`, ...fields];
    });
    return sorted((await Promise.all(runs)).flat());
  },

  /** Those that are documented and are also in a bundle. */
  'diagnostic codes'(root) {
    const built = textOf(root, 'dist/cli.cjs');
    const codes = matches(
      textOf(root, 'docs/reference/diagnostics.md'),
      /^\| `([a-z-]+)` +\| (?:error|warning|info|hint)/gm,
    );
    return sorted(codes.filter((code) => built.includes(code.replace(/^import-/, ''))));
  },

  async 'the code of each mistake'(root) {
    const found = [];
    for (const text of MISTAKES) {
      const { diagnostics } = await libraryOf(root).check({ text });
      found.push(`${diagnostics.find(({ severity }) => severity === 'error').code}: ${text}`);
    }
    return found;
  },

  'library exports'(root) {
    const types = matches(textOf(root, 'server/src/index.ts'), /export type \{([^}]*)\}/g).join(',');
    return sorted([...Object.keys(libraryOf(root)), ...matches(types, /(\w+)/g).map((name) => `type ${name}`)]);
  },

  'command ids and settings'(root) {
    const { commands, configuration } = JSON.parse(textOf(root, 'package.json')).contributes;
    const settings = Object.entries(configuration.properties).flatMap(([name, setting]) => [
      `${name} defaults to ${setting.default}`,
      ...(setting.enum ?? []).map((value) => `${name} takes ${value}`),
    ]);
    return sorted([...commands.map(({ command }) => command), ...settings]);
  },
};

export const EXAMPLE_NAMES = readdirSync(EXAMPLES).flatMap((file) => /^(.+)\.feeder$/.exec(file)?.[1] ?? []);

export async function resultsOf(root, name) {
  const { flow, read, solve } = libraryOf(root);
  const study = await read(join(EXAMPLES, `${name}.feeder`));
  const { periods } = await flow(study);
  const present = {
    lossesKw: sum(periods.map(({ lossesKw }) => lossesKw)),
    demandKw: sum(periods.map(({ demandKw }) => demandKw)),
    voltagesPu: sum(periods.flatMap(({ voltagesPu }) => Object.values(voltagesPu))),
    violations: sum(periods.map(({ violations }) => violations.length)),
  };
  if (SLOW.includes(name)) return { present };
  const { status, objective } = await solve(study, name === 'unbalanced' ? {} : { method: 'search' });
  return { present, status, objective };
}

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateFeeder, withPv } from './feeders.mjs';

export const FOLDER = '.cache/bench';
const EXAMPLES = ['69-node', '69-node-pv', '137-node', '137-node-day', '137-node-day-moves', '69-node-day-battery'];
/** The gaps that the coupled days are asked for. Every other case is solved to 0.0001. */
const GAPS = { '137-node-day-moves': 1e-3, '69-node-day-battery': 5e-3 };

function written(name, text) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, `${name}.feeder`), text);
  return join(FOLDER, `${name}.feeder`);
}

export const generated = (buses) => written(`generated-${buses}`, generateFeeder(buses));

export function solveCases() {
  return [
    ...EXAMPLES.map((name) => ({ name, file: `examples/${name}.feeder`, gap: GAPS[name] })),
    ...[1000, 10_000, 100_000].map((buses) => ({ name: `generated-${buses}`, file: generated(buses) })),
    ...[1000, 10_000].map((buses) => {
      const name = `generated-${buses}-pv`;
      return { name, file: written(name, withPv(generateFeeder(buses), 20)) };
    }),
  ];
}

/** The example's day, with a season and a ripple laid over it, so that no two hours are alike. */
export function year() {
  const day = JSON.parse(/^profile day += *(.*)$/m.exec(readFileSync('examples/137-node-day.feeder', 'utf8'))[1]);
  const hours = Array.from({ length: 8760 }, (_, t) => {
    const season = 0.85 + 0.15 * Math.cos((4 * Math.PI * t) / 8760);
    return (day[t % 24] * season * (1 + 0.05 * Math.sin(t))).toFixed(4);
  });
  const study = ['include "../../examples/137-node.feeder"', 'horizon periods=8760 step=1 h loads=year'];
  return written('137-node-year', [...study, `profile year = [${hours.join(', ')}]`, ''].join('\n'));
}

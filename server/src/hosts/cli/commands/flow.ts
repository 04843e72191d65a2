import { InvalidArgumentError, type Command } from 'commander';
import { flow } from '../../library/operations.js';
import { contentsOf, type Study } from '../../library/study.js';
import type { Feeder } from '../../../network/feeder.js';
import type { Settings } from '../../../engine/core/result.js';
import { controlsOf } from '../controls.js';
import { ALL_OPTION, eachFile, JSON_OPTION, type Outcome, type OutputFlags } from '../each-file.js';
import { EXIT, UsageError } from '../exit-status.js';
import { flowReport } from '../report/flow.js';
import { someOf } from '../report/text.js';

type Move = [name: string, position: number];

const EXAMPLES = `
Examples:
  feeder flow 69-node.feeder
  feeder flow 69-node.feeder --set T1=8 --set T2=-3
  feeder flow 69-node.feeder --all`;

export function addFlow(program: Command): void {
  program
    .command('flow')
    .summary('run the AC power flow')
    .description('Runs the AC power flow at the present settings. Broken limits are listed, and are not a failure.')
    .argument('<file>', 'the feeder')
    .option('--set <name=position>', 'move a tap or a capacitor; may be repeated', addMove)
    .addOption(ALL_OPTION)
    .addOption(JSON_OPTION)
    .addHelpText('after', EXAMPLES)
    .action((file: string, { set = [], json, all }: OutputFlags & { set?: Move[] }) =>
      eachFile([file], { json, all, run: (study) => flowOne(study, set, all) }),
    );
}

function addMove(text: string, moves: Move[] = []): Move[] {
  const [, name, position] = /^(.+)=([+-]?\d+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('It must be a name and a whole number, such as T1=8.');
  if (moves.some(([other]) => other === name)) throw new InvalidArgumentError(`${name} is already set.`);
  return [...moves, [name, Number(position)]];
}

async function flowOne(study: Study, moves: Move[], all = false): Promise<Outcome> {
  const { feeder } = contentsOf(study);
  const result = await flow(study, { settings: feeder && settingsFor(feeder, moves) }).catch(blameMoves);
  return {
    result,
    status: result.periods.length > 0 ? EXIT.done : EXIT.noAnswer,
    report: (valid) => flowReport({ file: study.file, feeder: valid, all }, result),
  };
}

function blameMoves(error: unknown): never {
  throw error instanceof Error && error.name === 'SettingError' ? new UsageError(`--set: ${error.message}`) : error;
}

function settingsFor(feeder: Feeder, moves: Move[]): Settings {
  const controls = new Map(controlsOf(feeder).map((control) => [control.name, control]));
  const chosen: Record<'taps' | 'capacitors', Move[]> = { taps: [], capacitors: [] };
  for (const [name, position] of moves) {
    const control = controls.get(name);
    if (!control) {
      const known = controls.size > 0 ? `The feeder has ${someOf([...controls.keys()])}.` : 'The feeder has none.';
      throw new UsageError(`--set: There is no tap changer or capacitor named ${name}. ${known}`);
    }
    chosen[control.kind].push([name, position]);
  }
  return { taps: Object.fromEntries(chosen.taps), capacitors: Object.fromEntries(chosen.capacitors) };
}

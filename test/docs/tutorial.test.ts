// Runs the tutorial's commands as its reader does. `npm run tutorial` records their outputs and its pictures again.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';

const ROOT = resolve(import.meta.dirname, '../..');
const PAGE = join(ROOT, 'docs/tutorial.md');
const EXAMPLE = join(ROOT, 'examples/mill-road');
/** pictures.mjs finds the reports here. */
const FOLDER = join(ROOT, '.cache/tutorial');

const COMMAND = /```sh\nnpx feeder (.*)\n```\n\n```text\n[^]*?```/g;
const LISTING = /<!-- file: (\S+) -->\n\n```(\w+)\n[^]*?```/g;
const FIGURE = /\d[\d,]*\.\d+(?= (?:kWh?|V|pu|%))/g;
const PAGE_WIDTH = 118;

async function printedBy(command: string): Promise<string> {
  const words = [...command.matchAll(/"(.*?)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const child = spawn(process.execPath, [join(ROOT, 'dist/cli.cjs'), ...words], {
    cwd: FOLDER,
    env: { ...process.env, NO_COLOR: '1' },
  });
  const [problems, report] = await Promise.all([text(child.stderr), text(child.stdout), once(child, 'close')]);
  return (problems + report)
    .replaceAll(realpathSync(FOLDER) + sep, '')
    .replace(/\b\d+\.\d+ s\b/g, '… s')
    .replace(new RegExp(`^.{${PAGE_WIDTH + 1},}$`, 'gm'), wrapped);
}

function wrapped(line: string): string {
  return line.replace(new RegExp(`(.{1,${PAGE_WIDTH}})(?: |$)`, 'g'), '$1\n').trimEnd();
}

it('shows what the commands print, and the files as they are', async () => {
  rmSync(FOLDER, { recursive: true, force: true });
  cpSync(EXAMPLE, FOLDER, { recursive: true });
  const page = readFileSync(PAGE, 'utf8');
  const commands = [...page.matchAll(COMMAND)].map(([, command]) => command);
  expect(commands).toHaveLength(page.match(/^npx feeder /gm)!.length);
  const outputs = await Promise.all(commands.map(printedBy));
  const recorded = page
    .replace(COMMAND, (_, command: string) => {
      return `\`\`\`sh\nnpx feeder ${command}\n\`\`\`\n\n\`\`\`text\n${outputs[commands.indexOf(command)]}\`\`\``;
    })
    .replace(LISTING, (_, name: string, language: string) => {
      return `<!-- file: ${name} -->\n\n\`\`\`${language}\n${readFileSync(join(FOLDER, name), 'utf8')}\`\`\``;
    });
  await expect(recorded).toMatchFileSnapshot(PAGE);

  // The figures of the last section are OpenDSS's, and test/peers/opendss.py checks them.
  const prose = page.split(/^## .*Confirm/m)[0].replace(/```[^]*?```/g, '');
  const printed = outputs.join('');
  expect(prose.match(FIGURE)!.filter((figure) => !printed.includes(figure))).toEqual([]);
});

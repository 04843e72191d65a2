// Every link of the manual, and every page that another file names, must lead somewhere.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, it } from 'vitest';

const ROOT = resolve(import.meta.dirname, '../..');
const SOURCES = ['.ci', 'bench', 'client', 'examples', 'grammar', 'scripts', 'server', 'test'];

const read = (path: string) => readFileSync(resolve(ROOT, path), 'utf8');
const proseOf = (path: string) => read(path).replace(/^```[^]*?^```/gm, '');

function filesIn(folder: string, ending: RegExp): string[] {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => ending.test(name))
    .map((name) => join(folder, name));
}

/** As GitHub and VS Code make them. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page: string): { link: string; file: string; anchor?: string }[] {
  const links = proseOf(page).matchAll(/\]\((?!\w+:)([^)\s]+)\)/g);
  return [...links].map(([, link]) => {
    const [path, anchor] = link.split('#');
    return { link: `${page}: ${link}`, file: path ? resolve(ROOT, dirname(page), path) : resolve(ROOT, page), anchor };
  });
}

const PAGES = ['README.md', ...filesIn('docs', /\.md$/)];
const LINKS = PAGES.flatMap(linksOf);

it('links only to files and headings that exist', () => {
  const broken = LINKS.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)));
  expect(broken.map(({ link }) => link)).toEqual([]);
});

it('links to every page and picture', () => {
  const linked = new Set(LINKS.map(({ file }) => file));
  expect(filesIn('docs', /\.(md|png)$/).filter((file) => !linked.has(join(ROOT, file)))).toEqual([]);
});

it('names only pages that exist, in code, comments and messages', () => {
  const files = [
    'package.json',
    ...SOURCES.flatMap((folder) => filesIn(folder, /\.(ts|mjs|py|sh|md|langium|feeder)$/)),
  ];
  const named = files.flatMap((file) =>
    (read(file).match(/\bdocs\/[\w/-]+\.md/g) ?? []).map((page) => ({ file, page })),
  );
  expect(named.filter(({ page }) => !existsSync(join(ROOT, page)))).toEqual([]);
});

it('names only source files that exist', () => {
  const paths = PAGES.flatMap(
    (page) => proseOf(page).match(/(?<=`)(?:server|client|test|scripts|bench)\/[\w./-]+(?=`)/g) ?? [],
  );
  expect(paths.filter((path) => !path.includes('NAME') && !existsSync(join(ROOT, path)))).toEqual([]);
});

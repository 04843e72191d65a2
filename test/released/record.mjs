// Usage: node test/released/record.mjs FOLDER, where FOLDER is a release, built. Copy its new examples here first.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { EXAMPLE_NAMES, OFFERS, resultsOf } from './survey.mjs';

const root = resolve(process.argv[2]);
const released = { offers: {}, results: {} };
for (const [name, survey] of Object.entries(OFFERS)) released.offers[name] = await survey(root);
for (const name of EXAMPLE_NAMES) released.results[name] = await resultsOf(root, name);
writeFileSync(join(import.meta.dirname, 'released.json'), `${JSON.stringify(released, null, 2)}\n`);

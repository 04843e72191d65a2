import type { ImportOptions } from '../../server/src/formats/import/importer.js';
import { OPTION_NAMES, optionText } from '../../server/src/language/vocabulary/include.js';

const IDEAS = `// The model stays where it is, and is read anew whenever it changes.
// What this study asks of it goes below. For example:
//
//   limit voltage 0.95..1.05 pu
//   allow existing violations
//   hold all capacitors
//   minimize demand
`;

/** The statement that includes a model, or the tables of one feeder. The paths are relative to the study. */
export function includeStatement(paths: readonly string[], options: ImportOptions): string {
  // With forward slashes the study also runs on other systems.
  const files = paths.map((path) => `"${path.replaceAll('\\', '/')}"`).join(', ');
  const given = OPTION_NAMES.flatMap((name) => (options[name] === undefined ? [] : optionText(name, options[name])));
  return ['include', files, ...given].join(' ');
}

/** A new study, which as yet gives the same answers as the model does. */
export function studyText(include: string): string {
  return `${include}\n\n${IDEAS}`;
}

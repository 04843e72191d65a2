import * as vscode from 'vscode';
import { optionsOf } from '../../server/src/studies/options.js';
import { studyNamed, type StudyName } from '../../server/src/studies/registry.js';

/** A study's options from the user's settings. VS Code passes on whatever settings.json holds, so they are checked here. */
export function settingsOf(study: StudyName, document: vscode.Uri): object {
  const settings = vscode.workspace.getConfiguration(`feeder.${study}`, document);
  const given = Object.entries(optionsOf(studyNamed(study))).flatMap(([name, { isSetting, accepts, expected }]) => {
    const value = isSetting ? settings.get<unknown>(name) : undefined;
    // These leave it to the study, whose defaults depend on the feeder.
    if (value === undefined || value === null || value === 'auto') return [];
    if (accepts(value)) return [[name, value]];
    throw new Error(`The setting feeder.${study}.${name} must be ${expected}, not ${JSON.stringify(value)}.`);
  });
  return Object.fromEntries(given);
}

// The `include` statement. Its properties are the options of `feeder import`.
import { FORMAT_IDS } from '../../formats/import/importer.js';
import { IMPORT_OPTIONS, type OptionName } from '../../formats/import/options.js';
import type { PropertySpec, StatementSpec, ValueRule } from '../../network/schema/property.js';

interface OptionProperty {
  key: string;
  /** Without it, the value is one of the option's choices. */
  rule?: ValueRule;
  /** That of the option's number, and the size of that unit in the one that the reader gives. */
  unit?: [symbol: string, size: number];
}

export const OPTION_PROPERTIES: Record<OptionName, OptionProperty> = {
  baseKv: { key: 'base', rule: { type: 'number', dimensions: ['voltage'], bound: 'positive' }, unit: ['kV', 1] },
  baseMva: {
    key: 'basepower',
    rule: { type: 'number', dimensions: ['apparentPower'], bound: 'positive' },
    unit: ['MVA', 1000],
  },
  impedanceUnit: { key: 'impedances' },
  powerUnit: { key: 'powers' },
  lengthUnit: { key: 'lengths' },
  powerFactor: { key: 'powerfactor', rule: { type: 'number' } },
  source: { key: 'source', rule: { type: 'name', of: 'bus' } },
  chargingUnit: { key: 'charging' },
  ratingUnit: { key: 'ratings' },
  columns: { key: 'columns', rule: { type: 'name', of: 'column' } },
  periods: { key: 'periods', rule: { type: 'name', of: 'range of steps' } },
};

export const OPTION_NAMES = Object.keys(OPTION_PROPERTIES) as OptionName[];

/** An option's value, as `feeder import` takes it, written as a property. */
export function optionText(name: OptionName, value: string): string {
  const { key, unit } = OPTION_PROPERTIES[name];
  return `${key}=${/[\s,;=]/.test(value) ? JSON.stringify(value) : value}${unit ? ` ${unit[0]}` : ''}`;
}

function propertyOf(name: OptionName): [string, PropertySpec] {
  const { flag, description, choices = [] } = IMPORT_OPTIONS[name];
  const { key, rule = { type: 'choice', choices } } = OPTION_PROPERTIES[name];
  return [key, { ...rule, description: `For a file that does not say: ${description}. As \`feeder import ${flag}\`.` }];
}

export const INCLUDE: StatementSpec = {
  description:
    "Reads another file's statements as if they stood here. It may also be an OpenDSS, MATPOWER or pandapower model, or tables.",
  forms: ['include "FILE"'],
  otherNames: ['import', 'redirect', 'compile'],
  snippets: {
    Include: {
      prefix: 'include',
      description: "Another file's statements, or another tool's model",
      body: 'include "$1"',
    },
  },
  properties: {
    format: {
      type: 'choice',
      choices: ['feeder', ...FORMAT_IDS],
      description: 'What the file holds, if its ending and content do not tell.',
    },
    ...Object.fromEntries(OPTION_NAMES.map(propertyOf)),
  },
};

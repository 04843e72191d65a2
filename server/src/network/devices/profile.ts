import type { Element } from '../element.js';
import { defineKind } from '../schema/kind.js';
import { number } from '../schema/words.js';

export interface Profile extends Element {
  values: number[];
}

export const PROFILE = defineKind<Profile, 'declaration'>({
  shape: 'declaration',
  description: 'Multipliers, one for each period.',
  forms: ['profile NAME = [0.5, 1, …]', 'profile NAME from "FILE" column="HEADER"'],
  otherNames: ['loadshape'],
  snippets: {
    Profile: {
      prefix: 'profile',
      description: 'Multipliers, one for each period',
      body: 'profile ${1:day} = [${2:1.0}]',
    },
    'Profile from a table': {
      prefix: 'profile-from',
      description: 'Multipliers from a column of a file',
      body: 'profile ${1:day} from "${2:profiles.csv}" column="${3:load}"',
    },
  },
  fields: {
    values: {
      properties: {
        column: {
          type: 'name',
          of: 'column',
          description: "The header of the file's column. Not needed where only one column holds numbers.",
        },
      },
      read: (statement) => statement.series(),
      write: (values) => `= [${values.map(number).join(', ')}]`,
    },
  },
});

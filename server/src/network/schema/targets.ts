// What a statement may name. The reader's check and the editor's scopes both go by this.

export interface Target {
  /** Each kind has its own names. Branches and devices share theirs, since results and `--set` know them by name alone. */
  kind: 'element' | 'profile' | 'conductor';
  /** Without it any name of the kind will do. */
  accepts?: (statement: { keyword: string; has(key: string): boolean }) => boolean;
  /** The error for a name that is none of them, and its words before the name. */
  unknown: 'element-unknown' | 'profile-unknown' | 'conductor-unknown' | 'ltc-unknown';
  complaint: string;
}

/** By what a message calls each. */
export const TARGETS = {
  profile: { kind: 'profile', unknown: 'profile-unknown', complaint: 'There is no profile' },
  conductor: { kind: 'conductor', unknown: 'conductor-unknown', complaint: 'There is no conductor' },
  'branch or device': { kind: 'element', unknown: 'element-unknown', complaint: 'There is no branch or device named' },
  'tap changer': {
    kind: 'element',
    accepts: (statement) =>
      statement.keyword === 'ltc' || (statement.keyword === 'transformer' && statement.has('taps')),
    unknown: 'ltc-unknown',
    complaint: 'There is no LTC or transformer with taps named',
  },
  branch: {
    kind: 'element',
    accepts: ({ keyword }) => keyword === 'line' || keyword === 'ltc' || keyword === 'transformer',
    unknown: 'element-unknown',
    complaint: 'There is no branch named',
  },
  capacitor: {
    kind: 'element',
    accepts: ({ keyword }) => keyword === 'capacitor',
    unknown: 'element-unknown',
    complaint: 'There is no capacitor named',
  },
  inverter: {
    kind: 'element',
    accepts: ({ keyword }) => keyword === 'pv' || keyword === 'battery',
    unknown: 'element-unknown',
    complaint: 'There is no PV or battery named',
  },
  'device with a setting': {
    kind: 'element',
    accepts: (statement) =>
      ['ltc', 'capacitor', 'pv', 'battery', 'generator'].includes(statement.keyword) ||
      (statement.keyword === 'transformer' && statement.has('taps')),
    unknown: 'element-unknown',
    complaint: 'There is no tap changer, capacitor, PV, battery or generator named',
  },
} satisfies Record<string, Target>;

export type TargetName = keyof typeof TARGETS;

// What a column's header means, as papers and spreadsheets spell it.

const BUS = '(bus|node|busbar)';
const NUMBER = '(no|nr|num|number|id|name|index|i)';

/** Each is tried on the header's letters and digits alone, in lower case and without its unit. */
const SPELLINGS = {
  from: `${BUS}?(from|f|fr|send|sending|sendingend|start|upstream|parent)${BUS}?${NUMBER}?|${BUS}[1a]|se`,
  to: `${BUS}?(to|t|rec|recv|receive|receiving|receivingend|end|downstream|child)${BUS}?${NUMBER}?|${BUS}[2bj]|re`,
  bus: `(load|at)?${BUS}${NUMBER}?`,
  r: '(line|branch)?(r|r1|rij|res|resistancer?)',
  x: '(line|branch)?(x|x1|xij|reactancex?)',
  b: '(line|branch)?(b|b1|susceptanceb?|charging)',
  length: '(line|branch)?(length|len|l)',
  p: '(load)?(p|pl|pd|pload|(real|active)(power)?(load|demand)?(p|pl|pd)?)|load|demand',
  q: '(load)?(q|ql|qd|qload|reactive(power)?(load|demand)?(q|ql|qd)?)',
  s: '(load)?(s|sl|sd|apparentpower)',
  pf: 'pf|powerfactor|cos(phi|φ)',
  capacitor: 'qc|qcap|capacitors?|shuntcapacitors?',
  rating: 'rating|ratea|ampacity|imax|smax|maxi|capacity|maxcurrent',
  closed: 'status|state|closed|inservice',
  open: 'open|normallyopen|tie',
  baseKv: 'base|basevoltage|vbase|vn|vnom|nominalvoltage|voltagelevel',
  name: `(branch|br|line|section|load)${NUMBER}?|name|id|label`,
  count: '(s|sl|sr|serial|row)?(no|nr|number|index)',
  /** Leaving these out would change the power flow. */
  unsupported:
    'taps?|ratio|tapratio|turnsratio|[pq]g|[pq]gen|generation|pv|dg|[gb]s|g|shunt|[pq][abc]|phases?|parallel',
};

export type Role = keyof typeof SPELLINGS;

const PATTERNS = Object.entries(SPELLINGS).map(([role, text]) => [role as Role, new RegExp(`^(?:${text})$`)] as const);
const UNIT =
  '(?:m?ohms?|[unm]?s|mho)(?:\\s?(?:/|_per_| per )\\s?(?:km|m|mi|miles?|kft|ft))?|[km]?(?:w|var|va|v|a)|p\\.?\\s?u\\.?|per[ _]unit|%|km|m|mi|miles?|kft|ft';
const UNIT_AT_END = new RegExp(`(?:^|[\\s_,/-])(?:in[ _])?(${UNIT})$`);
/** A header that is only a unit. */
const ROLES_OF_UNITS: [RegExp, Role][] = [
  [/^[km]?w$/, 'p'],
  [/^[km]?var$/, 'q'],
  [/^kv$/, 'baseKv'],
  [/^(km|mi|kft|ft)$/, 'length'],
];
const LONGEST_HEADER = 80;

export interface Heading {
  role?: Role;
  /** In lower case, as in `ohm/km`. It may be none that exists. */
  unit?: string;
}

function plain(text: string): string {
  return text
    .slice(0, LONGEST_HEADER)
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('ω', 'ohm')
    .replaceAll('μ', 'u')
    .replace(/\s+/g, ' ')
    .trim();
}

function unitOf(text: string): string {
  return text
    .replace(/^in[ _]|[.()[\]]/g, '')
    .replace(/per[ _]unit/, 'pu')
    .replace(/[ _]per[ _]/, '/')
    .replace(/ohms/, 'ohm')
    .replace(/miles?/, 'mi')
    .replace('mho', 's')
    .replaceAll(' ', '');
}

/** For a row of units below the header. */
export function unitAlone(cell: string): string | undefined {
  const text = plain(cell)
    .replace(/[()[\]]/g, '')
    .trim();
  return UNIT_AT_END.exec(text)?.[0] === text ? unitOf(text) : undefined;
}

function roleOf(words: string): Role | undefined {
  const letters = words.replace(/ (at|of) .*/, '').replace(/[^\p{L}\p{N}]/gu, '');
  return PATTERNS.find(([, pattern]) => pattern.test(letters))?.[0];
}

export function headingOf(cell: string): Heading {
  const text = plain(cell);
  if (text === '#') return { role: 'count' };
  const bracket = /[([]([^()[\]]*)[)\]]$/.exec(text);
  const whole = bracket ? undefined : roleOf(text);
  if (whole) return { role: whole };
  const ending = bracket ?? UNIT_AT_END.exec(text) ?? /([km](?:w|var|va|v)|ohms?|pu)$/.exec(text);
  if (!ending) return {};
  const [words, unit] = [text.slice(0, ending.index).trim(), unitOf(ending[1].trim())];
  const isGeneral = /^(load|demand)?$/.test(words);
  const byUnit = isGeneral ? ROLES_OF_UNITS.find(([pattern]) => pattern.test(unit))?.[1] : undefined;
  return { role: byUnit ?? (isGeneral && /^[km]va$/.test(unit) ? 's' : roleOf(words)), unit };
}

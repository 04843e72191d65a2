// What a column's header means, as papers and spreadsheets spell it.

const BUS = '(bus|buses|nodes?|nd|busbar|knoten|barra|nodo)';
const NUMBER = '(no|nr|num|number|id|name|index)';
const FROM = 'from|f|fr|sd|send|sending|sendingend|start|source|upstream|parent|frm|von|de|desde|origen|origem';
const TO =
  'to|t|rc|rec|recv|receive|receiving|receivingend|end|target|downstream|child|dest|destination|nach|para|hasta|destino';
const BRANCH = '(line|branch|br)?';

/** Each is tried on the header's letters and digits alone, in lower case and without its unit. */
const SPELLINGS = {
  // Before `from`, since Sd is also an apparent demand.
  s: '(load)?(s|sl|sd|sload|apparentpower|complexpower)',
  from: `${BUS}?(${FROM})${BUS}?${NUMBER}?i?|se`,
  to: `${BUS}?(${TO})${BUS}?${NUMBER}?j?|re`,
  /** Both, as in `1-2`. */
  ends: `${BRANCH}(fromto|ij)${BUS}?`,
  bus: `(load|at)?${BUS}(${NUMBER}|[abijkmn012])?`,
  r: `${BRANCH}(r|r1|rij|res|resistancer?)${BRANCH}`,
  x: `${BRANCH}(x|x1|xij|reactancex?)${BRANCH}`,
  /** Both, as in `2+j4`. */
  z: `${BRANCH}(z|z1|zij|impedancez?)${BRANCH}`,
  b: `${BRANCH}(b|b1|susceptanceb?|charging)`,
  halfB: 'b2|12b|halfb',
  c: `${BRANCH}(c|c1|capacitancec?)`,
  length: `${BRANCH}(length|len|l)`,
  conductor: '(conductor|cable)(type|name|code|size|id)?|line(code|type)|stdtype|config|configuration',
  p: '(load)?(p[ld]?j?|p[ld]i|pload|pdemand|pset|(real|active)(power)?(load|demand)?(p|pl|pd)?)|load|demand',
  q: '(load)?(q[ld]?j?|q[ld]i|qload|qdemand|qset|reactive(power)?(load|demand)?(q|ql|qd)?)',
  pf: 'pf|powerfactor|cos(phi|φ)',
  scaling: 'scaling',
  pg: 'pgi?|pgen|pdg',
  qg: 'qgi?|qgen|qdg',
  capacitor: 'qc|qcap|capacitors?|shuntcapacitors?',
  rating: `${BRANCH}(thermal|current|flow)?(rating|limit)|ratea?|ampacity|[is](max|nom|rated|lim|limit)|max[is]|(max|rated)current|(max|maximum)?${BRANCH}capacity`,
  closed: `${BRANCH}status|state|(is)?closed|inservice`,
  open: '(is)?(open|normallyopen|tie)',
  baseKv: 'base|basevoltage|vbase|vn|vnom|nominalvoltage|voltagelevel',
  voltage: 'v|vm|vmag|voltage(mag|magnitude)?',
  vMin: 'v(m)?min|minvm?|(min|minimum)voltage',
  vMax: 'v(m)?max|maxvm?|(max|maximum)voltage',
  type: `${BUS}?type`,
  name: `(branch|br|line|section|load)${NUMBER}?|name|id|label`,
  count: '(s|sl|sr|serial|row)?(no|nr|number|index)|unnamed0',
  /** The user's word for a column to leave out. */
  skip: 'skip|ignore',
  /** Leaving these out would change the power flow. */
  unsupported: 'taps?|ratio|tapratio|turnsratio|[gb]s|g|shunt|[pq][abc]|phases?|parallel|const[zi][pq]?percent',
};

/** Beside P or Q, these words say that it is no load. */
export const GENERATION = /\b(s?gens?|generation|generators?|dgs?|pvs?|solar|wind)\b|^ders?\b/;
export const CAPACITORS = /\b(shunt )?cap(acitor)?s?( banks?)?( size| rating)?\b/;
export const RESULTS = /\b(loss|losses|flows?)\b/;
const AT_SENDER = /\b(sending|sd|from)\b/;
const QUALIFIER = /^(peak|nominal|connected) |\b(receiving|sending|rc|sd|to|from)( end)?( (bus|node|nd))? (?=.)/g;

export type Role = keyof typeof SPELLINGS;

export const OF_LINES: Role[] = ['r', 'x', 'b', 'halfB', 'c', 'length', 'rating'];
export const OF_DEVICES: Role[] = ['p', 'q', 's', 'pf', 'scaling', 'pg', 'qg', 'capacitor'];
export const QUANTITIES: Role[] = [...OF_LINES, ...OF_DEVICES, 'baseKv'];

const PATTERNS = Object.entries(SPELLINGS).map(([role, text]) => [role as Role, new RegExp(`^(?:${text})$`)] as const);
const UNIT =
  '(?:m?ohms?|[unm]?s|[un]f|mho)(?:\\s?(?:/|_per_|_| per )\\s?(?:km|m|mi|miles?|kft|ft))?|[km]?(?:w|var|va|v|a)|p[._]?\\s?u\\.?|per[ _]unit|%|km|m|mi|miles?|kft|ft';
const UNIT_AT_END = new RegExp(`(?:^|[\\s_,/-])(?:in[ _])?(${UNIT})$`);
/** A header that is only a unit. */
const ROLES_OF_UNITS: [RegExp, Role][] = [
  [/^[km]?w$/, 'p'],
  [/^[km]?var$/, 'q'],
  [/^[km]va$/, 's'],
  [/^kv$/, 'baseKv'],
  [/^(km|mi|kft|ft)$/, 'length'],
];
const LONGEST_HEADER = 80;

export interface Heading {
  role?: Role;
  /** In lower case, as in `ohm/km`. It may be none that exists. */
  unit?: string;
  /** For a load that stands at its branch's first bus. */
  isAtFrom?: boolean;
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
    .replace(/per[ _]unit|p_u/, 'pu')
    .replace(/[ _]?per[ _]?|_/, '/')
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

/** In lower case, with a space wherever there was neither letter nor digit. */
export function wordsOf(text: string): string {
  return plain(text)
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

function spelled(words: string): Role | undefined {
  const letters = words.replaceAll(' ', '');
  return PATTERNS.find(([, pattern]) => pattern.test(letters))?.[0];
}

/** Where the words say no more than "load", the unit tells P from Q and S. */
function quantityOf(words: string, unit = ''): Role | undefined {
  const roleOf = (core: string): Role | undefined =>
    (/^(load|demand|power)?$/.test(core) && ROLES_OF_UNITS.find(([pattern]) => pattern.test(unit))?.[1]) ||
    spelled(core);
  const head = words.replace(/ (at|of)( .*|$)/, '');
  const qualified = roleOf(head.replace(QUALIFIER, '').trim());
  return isPower(qualified) ? qualified : roleOf(head);
}

function isPower(role: Role | undefined): boolean {
  return role === 'p' || role === 'q' || role === 's';
}

function meaningOf(words: string, unit?: string): Heading {
  const without = (pattern: RegExp): Role | undefined => quantityOf(words.replace(pattern, '').trim(), unit);
  if (RESULTS.test(words)) return {};
  if (GENERATION.test(words)) {
    const role = without(GENERATION);
    return { role: role === 'p' ? 'pg' : role === 'q' ? 'qg' : role === 'bus' ? role : 'unsupported' };
  }
  if (CAPACITORS.test(words) && without(CAPACITORS) === 'q') return { role: 'capacitor' };
  const whole = spelled(words);
  if (whole && whole !== 'p') return { role: whole };
  const role = quantityOf(words, unit);
  if (!AT_SENDER.test(words) || !isPower(role)) return { role };
  // Unless it is called a load, a power at the sending end may be the branch's flow.
  return /\b(load|demand|[pq][ld])\b/.test(words) ? { role, isAtFrom: true } : { role: 'unsupported' };
}

/** MATLAB turns `R (ohm)` into `R_ohm_`, `R (Ω/km)` into `R___km_` and `%From` into `x_From`. Python may add quotes. */
function unmangled(text: string): string {
  const bare = text.replace(/^b?(['"])(.*)\1$/, '$2').replace(/^x_+(?=from|f_?bus|bus|send)/, '');
  if (!bare.endsWith('_')) return bare;
  const name = bare.replace(/_{3,}(km|mi|m)_$/, '').replace(/_+$/, '');
  const unit = UNIT_AT_END.exec(name);
  return unit?.index ? `${name.slice(0, unit.index)} (${unit[1]})` : name;
}

export function headingOf(cell: string): Heading {
  const text = unmangled(plain(cell));
  if (text === '#') return { role: 'count' };
  if (text === '-') return { role: 'skip' };
  if (text === 'i' || text === 'j') return { role: 'bus' };
  const bracket = /[([]([^()[\]]*)[)\]]$/.exec(text);
  const whole = bracket ? undefined : spelled(wordsOf(text));
  if (whole) return { role: whole };
  const ending = bracket ?? UNIT_AT_END.exec(text) ?? /([km](?:w|var|va|v)|ohms?(?:perkm)?|pu|km)$/.exec(text);
  const unit = ending ? unitOf(ending[1].trim()) : undefined;
  return { ...meaningOf(wordsOf(text.slice(0, ending?.index)), unit), unit };
}

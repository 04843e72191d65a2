// Branches side by side make a loop on paper only: one branch can stand for them.
import { BusGroups } from '../../network/groups.js';
import type { Branch, Feeder, Line, Rating, Transformer } from '../../network/feeder.js';
import type { ImportLog } from './log.js';

type Impedance = [r: number, x: number];

export function isTie(branch: Branch): boolean {
  return branch.kind === 'line' && !branch.rOhm && !branch.xOhm && !branch.bSiemens && !branch.gSiemens;
}

/** Branches merge only if they shift the phase equally, since otherwise a current circulates. */
export function mergeParallel(feeder: Feeder, log: ImportLog, shifts: ReadonlyMap<Branch, number> = new Map()): void {
  const busbars = new BusGroups();
  const openedTies: Branch[] = [];
  for (const tie of feeder.branches) {
    if (tie.open || !isTie(tie) || tie.from === tie.to || busbars.join(tie.from, tie.to)) continue;
    tie.open = true;
    openedTies.push(tie);
    log.change('closed switch[es] beside other closed ones', tie, 'Written as open, which changes no voltage.');
  }
  const rings = new Set(openedTies.map(({ from }) => busbars.find(from)));
  for (const tie of feeder.branches.filter(
    (it) => it.rating && !it.open && isTie(it) && rings.has(busbars.find(it.from)),
  )) {
    tie.rating = undefined;
    log.dropLimit(
      'rated switch[es] on a busbar with a ring',
      tie,
      'How the current divides is not known, so the rating is left out.',
    );
  }
  const firsts = new Map<string, Branch>();
  feeder.branches = feeder.branches.filter((branch) => {
    if (branch.open || isTie(branch) || branch.kind === 'ltc') return true;
    const ends = [busbars.find(branch.from), busbars.find(branch.to)];
    const shift = shifts.get(branch) ?? 0;
    const isReversible = branch.kind === 'line' && shift === 0;
    const key = JSON.stringify([isReversible ? ends.sort() : ends, shift, branch.rating?.unit, likeness(branch)]);
    const first = firsts.get(key);
    if (first?.kind === 'line' && branch.kind === 'line') mergeLines(first, branch);
    else if (first?.kind === 'transformer' && branch.kind === 'transformer') mergeTransformers(first, branch);
    else {
      firsts.set(key, branch);
      return true;
    }
    const subject = { name: `${branch.name} with ${first.name}`, place: branch.place };
    log.change('parallel branch[es]', subject, 'Merged into one that is equivalent.');
    return false;
  });
}

/** What must be equal for one transformer to stand exactly for two. */
function likeness(branch: Line | Transformer): unknown {
  if (branch.kind === 'line') return 'line';
  const { sizeKva, primaryKv, secondaryKv, tapChanger, tapSide, rPu, xPu, ironKw = 0, magnetizingKvar = 0 } = branch;
  const core = ironKw || magnetizingKvar ? [rPu, xPu, ironKw / sizeKva, magnetizingKvar / sizeKva] : [];
  const connections = branch.windings?.map(({ connection }) => connection);
  const grounds = (branch.windings ?? []).flatMap(({ rGroundOhm = 0, xGroundOhm = 0 }) =>
    rGroundOhm || xGroundOhm ? [rPu, xPu, rGroundOhm * sizeKva, xGroundOhm * sizeKva] : [],
  );
  return [
    tapChanger,
    tapSide,
    connections,
    [primaryKv, secondaryKv, ...core, ...grounds].map((value) => value.toPrecision(9)),
  ];
}

function sideBySide([r1, x1]: Impedance, [r2, x2]: Impedance): Impedance {
  const [squared1, squared2] = [r1 ** 2 + x1 ** 2, r2 ** 2 + x2 ** 2];
  const sum = (r1 + r2) ** 2 + (x1 + x2) ** 2;
  return sum === 0 && squared1 === 0
    ? [0, 0]
    : [(r1 * squared2 + r2 * squared1) / sum, (x1 * squared2 + x2 * squared1) / sum];
}

/** The total at which the first of them reaches its own rating. */
function jointRating(branches: Branch[], own: Impedance[], joint: Impedance): Rating | undefined {
  const totals = branches.map(
    ({ rating }, at) => ((rating?.value ?? NaN) * Math.hypot(...own[at])) / Math.hypot(...joint),
  );
  const value = Math.min(...totals);
  return branches[0].rating && Number.isFinite(value) ? { ...branches[0].rating, value } : undefined;
}

function mergeLines(first: Line, other: Line): void {
  const own = [first, other].map(({ rOhm, xOhm }): Impedance => [rOhm, xOhm]);
  const joint = sideBySide(own[0], own[1]);
  if ((first.r0Ohm ?? other.r0Ohm) !== undefined) {
    const zero = [first, other].map(({ rOhm, xOhm, r0Ohm = rOhm, x0Ohm = xOhm }): Impedance => [r0Ohm, x0Ohm]);
    [first.r0Ohm, first.x0Ohm] = sideBySide(zero[0], zero[1]);
  }
  if ((first.b0Siemens ?? other.b0Siemens) !== undefined) {
    first.b0Siemens = (first.b0Siemens ?? first.bSiemens ?? 0) + (other.b0Siemens ?? other.bSiemens ?? 0);
  }
  first.rating = jointRating([first, other], own, joint);
  [first.rOhm, first.xOhm] = joint;
  first.bSiemens = (first.bSiemens ?? 0) + (other.bSiemens ?? 0);
  first.gSiemens = (first.gSiemens ?? 0) + (other.gSiemens ?? 0);
}

function mergeTransformers(first: Transformer, other: Transformer): void {
  const totalKva = first.sizeKva + other.sizeKva;
  const own = [first, other].map(({ rPu, xPu, sizeKva }): Impedance => [
    (rPu * totalKva) / sizeKva,
    (xPu * totalKva) / sizeKva,
  ]);
  const joint = sideBySide(own[0], own[1]);
  first.rating = jointRating([first, other], own, joint);
  [first.rPu, first.xPu] = joint;
  for (const winding of first.windings ?? []) {
    winding.rGroundOhm &&= (winding.rGroundOhm * first.sizeKva) / totalKva;
    winding.xGroundOhm &&= (winding.xGroundOhm * first.sizeKva) / totalKva;
  }
  first.sizeKva = totalKva;
  first.ironKw = (first.ironKw ?? 0) + (other.ironKw ?? 0);
  first.magnetizingKvar = (first.magnetizingKvar ?? 0) + (other.magnetizingKvar ?? 0);
}

import { budgetsOf } from '../engine/core/controls.js';
import { FREE_VOLTAGE } from '../engine/core/tolerances.js';
import { scaleOf } from '../network/voltage-scale.js';
import type { Element, Feeder, Located } from '../network/feeder.js';
import { reachBuses } from '../network/topology.js';
import type { Diagnostic, RelatedPlace } from './diagnostic.js';
import {
  isBand,
  type Explained,
  type LimitProblem,
  type Overload,
  type Requirement,
  type Shortfall,
  type TooFewMoves,
  type TooLittleEnergy,
  type Unexplained,
} from './limit-problem.js';
import { deviceState, nameOf, namesOf, shortfallMessage, storageMessage } from './limit-shortfall.js';
import { counted, inPeriod, listed, placeOf, tidy, voltageApart, voltageStated } from './phrases.js';

const MOST_RELATED = 8;
/** The lowest bus of an overloaded feeder is worth naming below this. */
const SAGGING_PU = 0.95;

type Details = Pick<Diagnostic, 'message' | 'related' | 'buses' | 'branches'>;

/** Only for limits that are proven out of reach. */
export function limitInfeasible(feeder: Feeder, { problem, remedies, isCutShort }: Explained): Diagnostic {
  const details = detailsOf(feeder, problem);
  const loss = remedies.length > 0 ? ', so less than the fix may do' : ' before it found a fix';
  const period = problem.kind === 'moves' ? undefined : problem.period;
  return {
    severity: 'error',
    code: 'limit-infeasible',
    ...details,
    ...(isCutShort && { message: `${details.message} The search was cut short${loss}.` }),
    ...placeOf(subjectOf(feeder, problem)),
    ...(period !== undefined && { period: period + 1 }),
  };
}

/** The statement on which a problem is shown. None where any of several may be at fault. */
export function subjectOf(feeder: Feeder, problem: LimitProblem): Located | undefined {
  if (problem.kind === 'moves' || problem.kind === 'overload') return problem.limit ?? feeder.voltageLimits.at(-1);
  if (problem.kind !== 'unexplained') return statementOf(problem.requirement);
  const { requirement, suspects = [] } = problem;
  return requirement ? statementOf(requirement) : suspects.length === 1 ? suspects[0] : undefined;
}

export function statementOf(requirement: Requirement): Located {
  return requirement.kind === 'rating' ? requirement.branch : requirement.limit;
}

/** A bus is at its own statement, or else at the branch or the source that feeds it. */
export function noteAtBus(feeder: Feeder, bus: string, message: string): RelatedPlace[] {
  const statement =
    feeder.buses.find(({ name }) => name === bus) ??
    feeder.sources.find((source) => source.bus === bus) ??
    reachBuses(feeder).find(({ name }) => name === bus)?.branch;
  return noteAt(statement, message);
}

function noteAt(statement: Located | undefined, message: string): RelatedPlace[] {
  return statement?.place ? [{ ...statement.place, message }] : [];
}

function detailsOf(feeder: Feeder, problem: LimitProblem): Details {
  switch (problem.kind) {
    case 'shortfall':
      return shortfall(feeder, problem);
    case 'storage':
      return tooLittleEnergy(feeder, problem);
    case 'overload':
      return overload(feeder, problem);
    case 'moves':
      return tooFewMoves(problem);
    case 'unexplained':
      return unexplained(feeder, problem);
  }
}

function shortfall(feeder: Feeder, problem: Shortfall): Details {
  const { requirement, bus, reached, devices, cause, tooSmall = [] } = problem;
  const isRating = requirement.kind === 'rating';
  const other = cause?.kind === 'zone' ? cause.other : undefined;
  const atBest = (name: string, figure: string): RelatedPlace[] =>
    noteAtBus(feeder, name, `Bus ${name} is at ${figure} at the best setting found.`);
  return {
    message: shortfallMessage(feeder, problem),
    related: [
      ...(isBand(requirement) ? atBest(bus, voltageApart(feeder, reached, requirement.value, 4)) : []),
      ...(other ? atBest(other.bus, scaleOf(feeder).text(other.voltagePu)) : []),
      ...storeNotes(tooSmall),
      ...devices.slice(0, MOST_RELATED).flatMap((device) => noteAt(device.element, `${deviceState(device)}.`)),
      ...heldNotes(problem),
    ],
    buses: isRating ? [] : other ? [bus, other.bus] : [bus],
    branches: [
      ...new Set([
        ...(isRating ? [requirement.branch.name] : []),
        ...devices.filter(({ kind }) => kind === 'tap').map(({ element }) => element.name),
      ]),
    ],
  };
}

function tooLittleEnergy(feeder: Feeder, problem: TooLittleEnergy): Details {
  const { requirement, bus, batteries } = problem;
  return {
    message: storageMessage(feeder, problem),
    related: [...storeNotes(batteries), ...heldNotes(problem)],
    buses: requirement.kind === 'rating' || bus === undefined ? [] : [bus],
    branches: requirement.kind === 'rating' ? [requirement.branch.name] : [],
  };
}

function storeNotes(batteries: readonly Element[]): RelatedPlace[] {
  return batteries.flatMap((battery) => noteAt(battery, `${battery.name} is bound by its stored energy.`));
}

function heldNotes({ held, requirement }: Shortfall | TooLittleEnergy): RelatedPlace[] {
  const others = new Set(held.map(statementOf).filter((each) => each !== statementOf(requirement)));
  return [...others].slice(0, MOST_RELATED).flatMap((each) => noteAt(each, 'This limit pulls the other way.'));
}

function overload(feeder: Feeder, { period, isProven, tooMuch, carried, unloaded }: Overload): Details {
  const percent = (share: number): string => `${tidy(100 * share)} %`;
  const when = inPeriod(feeder, period);
  const scale = scaleOf(feeder);
  const range = `every bus between ${scale.stated(FREE_VOLTAGE.low)} and ${voltageStated(feeder, FREE_VOLTAGE.high)}`;
  if (unloaded) {
    const { worst } = unloaded;
    const state = worst
      ? ` Bus ${worst.bus} is then at ${scale.text(worst.voltagePu, 3)}, at the present settings.`
      : '';
    const advice = "Check the source's voltage, the transformers' windings, and the units of the other devices.";
    return {
      message: `No setting keeps ${range}${when}, even without the loads.${state} ${advice}`,
      ...(worst && { related: noteAtBus(feeder, worst.bus, `Bus ${worst.bus} is furthest out.`), buses: [worst.bus] }),
    };
  }
  const even = tooMuch === undefined ? '' : `, even at ${percent(tooMuch)} of this load`;
  const sagging = carried && carried.voltagePu < SAGGING_PU ? carried : undefined;
  const sentences = [
    isProven && carried
      ? `The feeder is overloaded${when}: it cannot carry this load at all. No setting keeps ${range}${even}.`
      : isProven
        ? `The feeder looks overloaded${when}: no setting keeps ${range}.`
        : `No setting meets the limits, and the feeder looks overloaded${when}: none was found that keeps ${range}.`,
    carried &&
      `It can carry ${percent(carried.share)}${sagging ? `, with bus ${sagging.bus} down at ${scale.text(sagging.voltagePu, 3)}` : ''}.`,
    'Check the units of the loads and impedances, and the base voltage.',
  ];
  return {
    message: sentences.filter(Boolean).join(' '),
    ...(sagging && {
      related: noteAtBus(feeder, sagging.bus, `Bus ${sagging.bus} is the lowest.`),
      buses: [sagging.bus],
    }),
  };
}

function tooFewMoves({ limit, noun, needed, changers, isOwnNeed }: TooFewMoves): Details {
  const names = changers.map(({ name }) => name);
  const over = `${needed - limit.moves} more than this budget`;
  const users =
    names.length > 0
      ? ` The schedule that was found ${noun === 'move' ? 'moves' : 'switches'} ${listed(names)} the most.`
      : '';
  return {
    message: isOwnNeed
      ? `${names[0]} needs at least ${counted(needed, noun)} to meet the limits, ${over}.`
      : `Meeting the limits takes a budget of at least ${counted(needed, noun)}, ${over}.${users}`,
    related: changers.flatMap((changer) =>
      noteAt(changer, `${changer.name} counts its ${noun}s from its present ${noun === 'move' ? 'tap' : 'state'}.`),
    ),
    branches: names,
  };
}

function unexplained(feeder: Feeder, { requirement, period, suspects = [], batteries = [] }: Unexplained): Details {
  const when = period === undefined ? '' : inPeriod(feeder, period);
  if (requirement) {
    return { message: `No setting of the controls meets ${nameOf(requirement)}${when}, while the other limits hold.` };
  }
  // Ratings may be many, so the limits of voltage and of moves come first.
  const places = suspects.length > 1 ? suspects.toSorted((a, b) => Number('name' in a) - Number('name' in b)) : [];
  const related = [
    ...storeNotes(batteries),
    ...places.slice(0, MOST_RELATED).flatMap((each) => noteAt(each, 'This limit may be at fault.')),
  ];
  if (batteries.length > 0) {
    return { message: `${namesOf(batteries)} cannot store enough energy to meet the limits in every period.`, related };
  }
  const hasBudget = budgetsOf(feeder).some((limit) => suspects.includes(limit));
  const message = hasBudget
    ? 'No schedule meets all the limits within the budget of moves.'
    : `No setting of the controls meets all the limits${when}.`;
  return { message: places.length > 0 ? `${message} It is not known which limit is at fault.` : message, related };
}

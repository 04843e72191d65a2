// A feeder as text. Each kind of element and each statement of the study says how its own fields are written.
import type { LineUnits } from '../formats/import/importer.js';
import type { Conductor } from '../network/devices/conductor.js';
import { LISTS, mapElements, type AnyElement, type ListName } from '../network/devices/list.js';
import type { Branch, Device, Element, Feeder, TapChanger } from '../network/feeder.js';
import type { Network } from '../network/network.js';
import type { Place } from '../network/place.js';
import type { Kind } from '../network/schema/kind.js';
import type { Writer } from '../network/schema/statement.js';
import { joined } from '../network/schema/words.js';
import { holdsOn, saysFixed } from '../network/study/hold.js';
import { STUDY_FIELDS, type StudyCase, type StudyField } from '../network/study/list.js';
import { writeName } from './syntax/text.js';

export interface Remarks {
  /** Comments for the top of the file. */
  heading?: readonly string[];
  /** A comment for each bus's statement, by the bus's name. */
  buses?: ReadonlyMap<string, string>;
  /** The units in which to write a line, by its name. */
  lineUnits?: ReadonlyMap<string, LineUnits>;
}

export interface WrittenLine {
  text: string;
  /** That of the element which the line states. */
  place?: Place;
  /** It states the default limit. */
  isDefault?: boolean;
}

/** A paragraph each. The profiles stand with the horizon, and the buses, which are many and say little, at the end. */
const EQUIPMENT = [...new Set<ListName>(['sources', 'conductors', ...LISTS])].filter(
  (list) => list !== 'profiles' && list !== 'buses',
);

export function writeFeeder(feeder: Feeder, remarks?: Remarks): string {
  return textOf(writeLines(feeder, remarks));
}

export function textOf(lines: readonly WrittenLine[]): string {
  return lines.map(({ text }) => `${text}\n`).join('');
}

export function writeLines(feeder: Feeder, { heading = [], buses, lineUnits }: Remarks = {}): WrittenLine[] {
  const writer: Writer = {
    system: feeder.system,
    conductors: conductorsOf(feeder),
    name: writeName,
    unitsOf: (line) => lineUnits?.get(line),
  };
  const network = withoutHolds(feeder);
  const elements = (list: ListName): WrittenLine[] => elementLines(network, list, writer);
  const study = (fields: StudyField[]): WrittenLine[] => fields.flatMap((field) => studyLines(feeder, field, writer));
  const paragraphs = [
    heading.map((text) => ({ text: comment(text) })),
    header(feeder),
    ...EQUIPMENT.map(elements),
    [...elements('profiles'), ...study(STUDY_FIELDS.filter(({ keyword }) => keyword === 'horizon'))],
    study(STUDY_FIELDS.filter(({ keyword }) => keyword !== 'horizon')),
    elements('buses').map((line, index) => withRemark(line, buses?.get(feeder.buses[index].name))),
  ];
  const spaced = paragraphs.filter((lines) => lines.length > 0).flatMap((lines) => [[{ text: '' }], lines]);
  return ([] as WrittenLine[]).concat(...spaced.slice(1));
}

/** The conductors, each with its rating only if no line would gain one by that. */
function conductorsOf({ conductors = [], branches }: Network): Map<string, Conductor> {
  const unrated = new Set(branches.map((branch) => branch.kind === 'line' && !branch.rating && branch.conductor));
  return new Map(conductors.map((item) => [item.name, unrated.has(item.name) ? { ...item, rating: undefined } : item]));
}

/** A held device is written without the `fixed` that it has from its `hold`. */
function withoutHolds(feeder: Feeder): Network {
  if (!feeder.holds) return feeder;
  const freed = <Item extends Element>(items: Item[]): Item[] =>
    items.map((item) => {
      if (saysFixed(item.name, holdsOn(feeder, item.name))) return item;
      const changer = 'tapChanger' in item && (item.tapChanger as TapChanger);
      return { ...item, ...(changer ? { tapChanger: { ...changer, fixed: undefined } } : { fixed: undefined }) };
    });
  const { branches, capacitors, pvs, batteries, generators } = feeder;
  return {
    ...feeder,
    branches: freed(branches),
    capacitors: freed(capacitors),
    pvs: freed(pvs),
    batteries: freed(batteries),
    generators: generators && freed(generators),
  };
}

function comment(text: string): string {
  return `// ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ')}`.trimEnd();
}

function withRemark(line: WrittenLine, remark: string | undefined): WrittenLine {
  return remark ? { text: `${line.text} ${comment(remark)}`, place: line.place } : line;
}

function header({ title, system }: Network): WrittenLine[] {
  if (title === undefined && system === 'balanced') return [];
  return [{ text: joined('feeder', [JSON.stringify(title ?? ''), system !== 'balanced' && `system=${system}`]) }];
}

function elementLines(network: Network, list: ListName, writer: Writer): WrittenLine[] {
  return mapElements(network, list, (element, kind, keyword) => ({
    text: joined(`${keyword} ${headOf(element, kind)}`, kind.write(element, writer)),
    place: element.place,
  }));
}

function headOf(element: AnyElement, { shape, knownBy }: Kind<AnyElement>): string {
  const name = writeName(Reflect.get(element, shape === 'control' ? 'device' : knownBy));
  switch (shape) {
    case 'branch':
      return `${name} ${writeName((element as Branch).from)} -> ${writeName((element as Branch).to)}`;
    case 'device':
      return `${name} at ${writeName((element as Device).bus)}`;
    case 'control':
    case 'declaration':
      return name;
  }
}

function studyLines(study: StudyCase, field: StudyField, writer: Writer): WrittenLine[] {
  return [study[field.name] ?? []].flat().flatMap((item) => {
    const words = field.write(item, writer);
    return words
      ? [
          {
            text: joined(joined(field.keyword, field.subject), words),
            place: item.place,
            isDefault: 'isDefault' in item,
          },
        ]
      : [];
  });
}

// The words of the inlay hints. They stand at the ends of statements, where they push no column out of line.
import type { InlayHint } from 'vscode-languageserver';
import type { Optimum, Spans } from '../../../engine/explain/spans.js';
import { signed } from '../../../diagnostics/phrases.js';
import { coilsOf, phasesOfLegs } from '../../../network/coils.js';
import type { Feeder, Located } from '../../../network/feeder.js';
import { nodeName } from '../../../network/phases.js';
import { traceSupply } from '../../../network/supply.js';
import { reachBuses } from '../../../network/topology.js';
import { baselineOf } from '../../../present/baseline.js';
import { scaleOf, type VoltageScale } from '../../../network/voltage-scale.js';

interface Known {
  /** Absent where voltages are not to be shown. */
  present?: Spans;
  optimum?: Optimum;
}

/** `isShown` takes a statement's file and its last line, counted from 0. */
export function hintsFor(
  feeder: Feeder,
  { present, optimum }: Known,
  isShown: (file: string | undefined, line: number) => boolean,
): InlayHint[] {
  const hints: InlayHint[] = [];
  const add = ({ place }: Located, make: () => { label: string; tooltip: string } | undefined): void => {
    const words = place && isShown(place.file, place.endLine - 1) && make();
    if (!words) return;
    const position = { line: place.endLine - 1, character: place.endColumn - 1 };
    // The editor's own padding is a hair's width, which runs the hint into the unit before it.
    hints.push({ ...words, label: ` ${words.label}`, position, paddingLeft: true });
  };
  const overPeriods = feeder.horizon.periods > 1 ? ', from the least to the most over the periods' : '';
  const best = optimum?.isProven ? 'the optimal settings' : 'the best settings found, which are not proven optimal';

  for (const branch of feeder.branches) {
    const span = optimum?.taps.get(branch.name);
    if (!span || branch.kind === 'line' || branch.tapChanger?.fixed) continue;
    add(branch, () => ({
      label: `${optimum?.isProven ? 'optimal' : 'best found'} tap ${spanText(span, signed)}`,
      tooltip: `The tap of ${branch.name} at ${best}${overPeriods}.`,
    }));
  }
  if (!present) return hints;
  const scale = scaleOf(feeder);
  for (const { name, statement, phases, split } of feedsOf(feeder)) {
    add(statement ?? {}, () => {
      const [now, then] = [present, optimum?.voltages].map((spans) => spans && voltageText(spans, scale, name, phases));
      if (!now && !then) return undefined;
      const changes = then && then !== now;
      return {
        label: `bus ${name}${split ? ', legs' : ':'} ${now ?? 'no solution'}${changes ? ` → ${then}` : ''} ${scale.unit}`,
        tooltip: `The voltage of bus ${name} at ${baselineOf(feeder).settings}${changes ? `, then at ${best}` : ''}${overPeriods}.`,
      };
    });
  }
  return hints;
}

/** The statements that supply each bus. Of units side by side, each has the phases that it feeds. */
function feedsOf(feeder: Feeder): { name: string; statement?: Located; phases?: string; split?: boolean }[] {
  const sources = new Map(feeder.sources.map((source) => [source.bus, source]));
  if (feeder.system !== 'unbalanced') {
    return reachBuses(feeder).map(({ name, branch }) => ({ name, statement: branch ?? sources.get(name) }));
  }
  return traceSupply(feeder).buses.flatMap(({ name, feeds, phases, split }) => {
    if (feeds.length < 2) return [{ name, statement: feeds.at(0) ?? sources.get(name), phases, split }];
    return feeds.map((branch): { name: string; statement?: Located; phases: string } => {
      const legs = (coilsOf(branch) ?? []).map((coil) => (branch.to === name ? coil.to : coil.from));
      return { name, statement: branch, phases: phasesOfLegs(legs) };
    });
  });
}

function voltageText(voltages: Spans, scale: VoltageScale, bus: string, phases?: string): string | undefined {
  const textOf = (key: string): string | undefined => {
    const span = voltages.get(key);
    return span && spanText(span, (pu) => scale.figure(pu, 3));
  };
  if (phases === undefined) return textOf(bus);
  const known = [...phases].filter((phase) => voltages.has(nodeName(bus, phase)));
  return known.map((phase) => `${phase} ${textOf(nodeName(bus, phase))}`).join(', ') || undefined;
}

function spanText(span: readonly number[], format: (value: number) => string): string {
  return [...new Set(span.map(format))].join('..');
}

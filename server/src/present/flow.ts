// A power flow without its voltages, and the sentences that the command and the page say of it.
import type { FlowResult } from '../engine/core/result.js';
import type { Feeder } from '../network/feeder.js';
import { hasControls } from '../network/sensing.js';
import { controlled } from './baseline.js';
import { causesOf, type Cause } from './causes.js';
import { digestPeriod, type PeriodDigest } from './digest.js';
import { counted, energy, totalKwh } from './numbers.js';
import { unbalanceSentences, voltageSentence, type Naming } from './voltages.js';

export interface Flowed extends Omit<FlowResult, 'periods'> {
  periods: PeriodDigest[];
}

export interface FlowDigest extends Flowed {
  /** What breaks, worst first. */
  causes: Cause[];
}

export interface FlowWords {
  figures: string[];
  limits: string;
  keepsLimits: boolean;
  /** Where the settings come from. Absent where the feeder has no controls, and none were asked for. */
  controls?: string;
  hunts: boolean;
}

export const NO_FLOW = 'The power flow found no solution.';

export function digestFlow({ periods, ...result }: FlowResult, feeder: Feeder): FlowDigest {
  const causes = periods.some(({ violations }) => violations.length > 0) ? causesOf(feeder, periods, false) : [];
  return { ...result, periods: periods.map((period) => digestPeriod(period, feeder)), causes };
}

function controlSentence(feeder: Feeder, { controlsRan }: Flowed, hunts: boolean): string | undefined {
  if (!hasControls(feeder)) return controlsRan && 'The feeder has no controls, so nothing has moved.';
  const whose = `the controls of ${controlled(feeder)}`;
  if (!controlsRan) return `The settings are those that the file states. --controls lets ${whose} act.`;
  return hunts ? 'Some controls do not come to rest: see the warning.' : `This is where ${whose} come to rest.`;
}

function limitFindings({ periods, diagnostics }: Flowed): string[] {
  const extentOf = (field: 'broken' | 'allowedCount'): string | undefined => {
    const counts = periods.map((period) => period[field] ?? 0).filter((count) => count > 0);
    if (counts.length === 0) return undefined;
    return periods.length > 1 ? counted(counts.length, 'period') : counted(counts[0], 'place');
  };
  const [broken, allowed] = [extentOf('broken'), extentOf('allowedCount')];
  const isDevicePast = !broken && diagnostics.some(({ code }) => code === 'limit-violated');
  return [
    broken && `Limits are broken in ${broken}.`,
    allowed && `Existing violations remain in ${allowed}, as the study allows.`,
    isDevicePast &&
      `${allowed ? 'A' : 'The voltages and ratings hold, but a'} device is past its limit: see the warning.`,
  ].filter((finding) => typeof finding === 'string');
}

/** Of a power flow that has a solution. */
export function flowWords(feeder: Feeder, result: Flowed, name: Naming): FlowWords {
  const { periods, diagnostics } = result;
  const demand = totalKwh(periods, 'demandKw', feeder);
  const losses = energy(totalKwh(periods, 'lossesKw', feeder), feeder);
  const findings = limitFindings(result);
  const hunts = diagnostics.some(({ code }) => code === 'controls-hunt');
  return {
    figures: [
      `The feeder ${demand < 0 ? 'exports' : 'draws'} ${energy(Math.abs(demand), feeder)} and loses ${losses}.`,
      voltageSentence(feeder, periods, name),
      ...unbalanceSentences(periods, name),
    ],
    limits: findings.join(' ') || 'Every limit holds.',
    keepsLimits: findings.length === 0,
    controls: controlSentence(feeder, result, hunts),
    hunts,
  };
}

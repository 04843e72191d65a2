// The words of `limit` and `minimize`, which have no properties.
import type { ObjectiveTerm } from '../../network/feeder.js';

export const TERMS: Readonly<Record<ObjectiveTerm, string>> = {
  losses: 'The power lost in the network, in kW, times the hours.',
  demand: 'The power drawn at the sources, in kW, times the hours.',
  deviation: 'The sum over the buses of (|V|² − 1)², in pu, times the hours.',
  curtailment: 'The solar power that is not used, in kW, times the hours.',
  moves: 'The total of tap steps, counted from the present positions.',
};

export const LIMIT_WORDS = {
  voltage: 'A band for the voltage at every bus but the sources, at `loads`, or at named buses.',
  moves: 'The tap steps that each tap changer may make over the horizon, counted from its present position.',
  at: 'Where the band holds. Named buses override `loads`, which overrides every bus.',
  on: 'The tap changers for which the limit holds.',
  loads: 'Every bus that has a load.',
} as const;

import type { TuneOptions } from '../../server/src/engine/tune/result.js';
import { tuneFeeder } from '../../server/src/engine/tune/tune.js';
import { digestTuning } from '../../server/src/present/tuning/digest.js';
import { feederOf } from '../report/support.js';

export const LINE = `source 1 base=12.47 kV voltage=1.01 pu r=0.2 ohm x=0.8 ohm
ltc T1 1 -> 2 taps=-8..8 step=0.625 %
line L1 2 -> 3 r=1.8 ohm x=3 ohm
ltc T2 3 -> 4 taps=-8..8 step=0.625 %
line L2 4 -> 5 r=2.5 ohm x=3 ohm
load D2 at 2 p=200 kW q=80 kvar model=impedance
load D3 at 3 p=1100 kW q=500 kvar model=impedance
load D5 at 5 p=900 kW q=500 kvar model=current
capacitor C at 5 q=450 kvar on=0
limit voltage 0.95..1.05 pu at loads
minimize demand
`;
export const DAY = 'profile day = [0.35, 0.5, 0.8, 1, 0.7, 0.45]\nhorizon periods=6 step=4 h loads=day\n';
export const CONTROLS = `regcontrol T1 setpoint=124 V band=2 V r=1 V x=2 V ct=100 A // at the substation
regcontrol T2 setpoint=123 V band=1.5 V delay=45 s
capcontrol C on=117 V off=125 V
`;

export async function tunedReport(text: string, options: TuneOptions = {}) {
  const feeder = feederOf(text);
  return {
    study: 'tune',
    name: 'test.feeder',
    feeder,
    result: digestTuning(await tuneFeeder(feeder, options), feeder),
  };
}

const IMPEDANCE = 'r=0.47 ohm x=1.07 ohm';

/** The paper's 4-node feeder. The lines of `rest` begin at line 7. */
export function fourNode({ kw = 300, ltc = '', line = '', load = '' }, ...rest: string[]) {
  return [
    'feeder "4-node" system=single-phase',
    'source 1 base=7.2 kV',
    `line L1 1 -> 2 r=0.46 ohm x=1.07 ohm ${line}`.trim(),
    `ltc T1 2 -> 3 r=0.47 ohm x=1.05 ohm taps=-16..16 step=0.625 % ${ltc}`.trim(),
    `line L2 3 -> 4 ${IMPEDANCE}`,
    `load D4 at 4 p=${kw} kW q=${kw / 3} kvar ${load}`.trim(),
    ...rest,
    '',
  ].join('\n');
}

export const BAND = 'limit voltage 0.95..1.05 pu at 4';
export const OUT_OF_REACH = fourNode({ kw: 3000 }, BAND);

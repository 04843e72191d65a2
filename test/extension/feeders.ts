// Feeders for the tests of the extension and its worker.

export const NETWORK = `source 1 base=7.2 kV
ltc T1 1 -> 2 taps=-16..16 step=0.625 %
line L1 2 -> 3 r=1 ohm x=0 ohm
`;

export const STUDY = `load D3 at 3 p=1000 kW q=0 kvar
limit voltage 0.95..1.051 pu
`;

/** Losses fall as the voltage rises, so the best tap is the highest within the limit: +8, which gives 1.05 pu. */
export const SMALL = NETWORK + STUDY;

/** The losses of SMALL at its best tap. With one resistance R, the far voltage solves V² − V₀V + PR = 0. */
export const SMALL_LOSSES_KW = (() => {
  const sending = 1.05 * 7200;
  const receiving = (sending + Math.sqrt(sending ** 2 - 4e6)) / 2;
  return (1e6 / receiving) ** 2 / 1000;
})();

/** A feeder's loads over many periods that all differ, so that the solve lasts long enough to cancel. */
export function overPeriods(text: string, periods: number): string {
  const shape = Array.from({ length: periods }, (_, index) => (0.5 + (0.5 * index) / periods).toFixed(6));
  const horizon = `horizon periods=${periods} step=1 h\nprofile shape = [${shape.join(', ')}]\n`;
  return `${text.replace(/^load .*kvar/gm, '$& profile=shape')}\n${horizon}`;
}

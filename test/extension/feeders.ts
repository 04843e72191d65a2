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

/** A regulator and one load in OpenDSS, with a monitor, which an import leaves out. */
export const MODEL = `New Circuit.town basekv=12.47 bus1=sub r1=0 x1=0.001 r0=0 x0=0.001
New Transformer.reg phases=3 windings=2 buses=[sub mid] kvs=[12.47 12.47] kvas=[9000 9000] xhl=0.01 %loadloss=0.001
New RegControl.reg transformer=reg winding=2 vreg=120 band=2 ptratio=60
New Line.main bus1=mid bus2=end r1=1 x1=1 r0=1 x0=1 c1=0 c0=0 length=1
New Load.homes bus1=end kv=12.47 kw=1000 kvar=0
New Monitor.head element=Line.main
Set VoltageBases=[12.47]
CalcVoltageBases
`;

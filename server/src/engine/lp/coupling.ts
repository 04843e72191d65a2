// The rows that tie the periods together: the steps of taps and capacitors, stored energy, and the peak.
import type { Battery } from '../../network/feeder.js';
import type { Control, Devices } from '../core/controls.js';
import { linksOf, priceOfStep } from '../core/schedule.js';
import { addRow, addVariable, type Model, type Term } from './model.js';

/** The variables of one period: by control its position, and by inverter its active power. */
type Linked = Record<'position' | 'pGiven', Int32Array>;

/** Without `oneWay`, a battery may charge and discharge at once, which makes the model a relaxation. */
export function couplePeriods(
  model: Model,
  devices: Devices,
  periods: readonly Linked[],
  { oneWay }: { oneWay: boolean },
): void {
  const { controls, batteries } = linksOf(devices);
  for (const c of controls) {
    const positions = periods.map(({ position }) => position[c]);
    countMoves(model, devices, devices.controls[c], positions);
  }
  for (const g of batteries) {
    const inverter = devices.inverters[g];
    if (inverter.kind === 'battery')
      storedEnergy(
        model,
        devices,
        inverter.element,
        periods.map(({ pGiven }) => pGiven[g]),
        oneWay,
      );
  }
}

/** Adds a variable, at this price, that no period's demand may pass. A demand is its terms and its constant. */
export function addPeak(model: Model, price: number, demands: readonly { terms: Term[]; constant: number }[]): void {
  const peak = addVariable(model, { symbol: 'peak', owner: 'grid' }, -Infinity, Infinity);
  model.variables[peak].cost = price;
  demands.forEach(({ terms, constant }, period) =>
    addRow(
      model,
      { symbol: 'below_peak', owner: 'grid', period },
      undefined,
      [...terms, [-1, peak]],
      -Infinity,
      -constant,
    ),
  );
}

function countMoves(model: Model, { feeder }: Devices, control: Control, positions: readonly number[]): void {
  const { name: owner, low, high, present, maxMoves } = control;
  const all: Term[] = [];
  positions.forEach((position, period) => {
    const [up, down] = ['up', 'down'].map((symbol) => addVariable(model, { symbol, owner, period }, 0, high - low));
    model.variables[up].cost = model.variables[down].cost = priceOfStep(feeder, control);
    const terms: Term[] = [
      [1, position],
      [-1, up],
      [1, down],
    ];
    if (period > 0) terms.push([-1, positions[period - 1]]);
    const start = period > 0 ? 0 : present;
    addRow(model, { symbol: 'moves', owner, period }, undefined, terms, start, start);
    all.push([1, up], [1, down]);
  });
  if (maxMoves < Infinity) addRow(model, { symbol: 'budget', owner }, undefined, all, -Infinity, maxMoves);
}

function storedEnergy(
  model: Model,
  { feeder, baseKva }: Devices,
  battery: Battery,
  powers: readonly number[],
  oneWay: boolean,
): void {
  const { name: owner, efficiency } = battery;
  const { hours } = feeder.horizon;
  const full = battery.energyKwh / baseKva;
  const initial = battery.soc * full;
  let before = -1;
  powers.forEach((power, period) => {
    const label = (symbol: string): Model['rows'][number]['label'] => ({ symbol, owner, period });
    const [takes, gives] = [Math.max(0, -model.variables[power].low), Math.max(0, model.variables[power].high)];
    const charge = addVariable(model, label('charge'), 0, takes);
    const discharge = addVariable(model, label('discharge'), 0, gives);
    const stored = addVariable(model, label('E'), period === powers.length - 1 ? initial : 0, full);
    addRow(
      model,
      label('net'),
      undefined,
      [
        [1, power],
        [1, charge],
        [-1, discharge],
      ],
      0,
      0,
    );
    const terms: Term[] = [
      [1, stored],
      [-hours * efficiency, charge],
      [hours / efficiency, discharge],
    ];
    if (period > 0) terms.push([-1, before]);
    const start = period > 0 ? 0 : initial;
    addRow(model, label('store'), undefined, terms, start, start);
    const charging = addVariable(model, label('charging'), 0, 1, oneWay);
    addRow(
      model,
      label('only_charge'),
      undefined,
      [
        [1, charge],
        [-takes, charging],
      ],
      -Infinity,
      0,
    );
    addRow(
      model,
      label('only_discharge'),
      undefined,
      [
        [1, discharge],
        [gives, charging],
      ],
      -Infinity,
      gives,
    );
    before = stored;
  });
}

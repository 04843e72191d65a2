// Loads, shunts, capacitors and inverters.
import type { Battery, Capacitor, Device, Feeder, Generator, Load, Pv, Shunt } from '../../../network/feeder.js';
import { DEFAULT_FLOOR_PU } from '../../../network/devices/load.js';
import { indices } from '../matrices.js';
import { SQRT3, terminal, wyeTerminal, type Sheet, type WrittenBus } from './sheet.js';
import { define, type Properties } from './syntax.js';

/** Outside this band OpenDSS turns a device into an impedance. By default it is 0.95..1.05 for a load. */
export const ANY_VOLTAGE = { vminpu: 0.01, vmaxpu: 10 };
const PURE_MODELS = new Map(Object.entries({ '0,0,1': 1, '1,0,0': 2, '0,1,0': 5 }));
const HOLDING_MODEL = 3;
const EXPONENTIAL_MODEL = 4;
const ZIP_MODEL = 8;

/** How a device follows its profile: by a shape over a horizon, or else by a factor. */
export type Following = (profile?: string) => { daily?: string; scale: number };

interface Hookup extends Properties {
  phases: number;
  kv: number;
}

/** As in the power flow, three wye legs of set power go in delta where the section is ungrounded. */
export function isTakenAsDelta({ connection, phases }: Device, bus: WrittenBus): boolean {
  return connection !== 'delta' && bus.ungrounded !== undefined && (phases ?? bus.phases).length === 3;
}

function hookupOf(sheet: Sheet, device: Device, ratedKv?: number, setsPower = false): Hookup {
  const bus = sheet.bus(device.bus);
  const { phases = bus.phases } = device;
  const isDelta = device.connection === 'delta' || (setsPower && isTakenAsDelta(device, bus));
  const count = isDelta && phases.length === 2 ? 1 : phases.length;
  const share = phases.length === 1 ? 1 / SQRT3 : isDelta && bus.split ? 2 / SQRT3 : 1;
  const kv = ratedKv ?? share * bus.baseKv;
  // A capacitor or a reactor has two terminals, and the others have their neutral as a further conductor.
  const bus1 = (setsPower && !isDelta ? wyeTerminal : terminal)(bus, phases);
  const bus2 = !setsPower && !isDelta && bus.hasNeutral ? terminal(bus, 'n'.repeat(count)) : undefined;
  return { phases: count, bus1, bus2, conn: isDelta ? 'delta' : undefined, kv };
}

export function loadLine(sheet: Sheet, load: Load, following: Following): string {
  const { daily, scale } = following(load.profile);
  const { band, holds } = load;
  if (holds) {
    const hookup = hookupOf(sheet, load, load.ratedKv, true);
    return define('Generator', sheet.names.of('Generator', load), {
      // Without `conn`, a single phase still stands between its two nodes, and its target is the voltage across it.
      ...{ ...hookup, conn: hookup.phases > 1 ? hookup.conn : undefined },
      ...{ kw: -load.pKw * scale, kvar: 0, model: HOLDING_MODEL, vpu: holds.voltagePu },
      ...{ minkvar: -holds.highKvar, maxkvar: -holds.lowKvar, daily },
    });
  }
  return define('Load', sheet.names.of('Load', load), {
    ...hookupOf(sheet, load, load.ratedKv, true),
    kw: load.pKw * scale,
    kvar: load.qKvar * scale,
    ...modelOf(load),
    ...(band ? { vminpu: band.lowPu, vmaxpu: band.highPu } : ANY_VOLTAGE),
    vlowpu: band ? (band.floorPu ?? DEFAULT_FLOOR_PU) : 0,
    daily,
  });
}

function modelOf({ zip, zipQ = zip, exponents }: Load): Properties {
  if (exponents) return { model: EXPONENTIAL_MODEL, cvrwatts: exponents[0], cvrvars: exponents[1] };
  const model = String(zip) === String(zipQ) ? PURE_MODELS.get(String(zip)) : undefined;
  return model ? { model } : { model: ZIP_MODEL, zipv: [...zip, ...zipQ, 0] };
}

export function shuntLines(sheet: Sheet, shunt: Shunt, part?: string): string[] {
  const { pKw, qKvar } = shunt;
  if (pKw === 0 && qKvar === 0) return [];
  const hookup = hookupOf(sheet, shunt);
  const legKv = hookup.phases === 1 || hookup.conn ? hookup.kv : hookup.kv / SQRT3;
  const scale = (1000 * hookup.phases * legKv ** 2) / (pKw ** 2 + qKvar ** 2);
  return [define('Reactor', sheet.names.of('Reactor', shunt, part), { ...hookup, r: pKw * scale, x: qKvar * scale })];
}

/** OpenDSS gives a delta bank too many vars from its second step on. */
export function hasFaultySteps({ connection, steps }: Capacitor): boolean {
  return connection === 'delta' && steps > 1;
}

export function capacitorState(capacitor: Capacitor, on: number): Properties {
  const { qKvar, steps } = capacitor;
  if (!hasFaultySteps(capacitor)) return { states: indices(steps).map((step) => Number(step < on)) };
  return { numsteps: 1, kvar: (qKvar * (on || steps)) / steps, states: [Number(on > 0)] };
}

export function capacitorLine(sheet: Sheet, capacitor: Capacitor): string {
  const { qKvar, steps, ratedKv, on } = capacitor;
  if (hasFaultySteps(capacitor)) sheet.warnings.add('A delta capacitor is one step, of the size that is switched in.');
  return define('Capacitor', sheet.names.of('Capacitor', capacitor), {
    ...hookupOf(sheet, capacitor, ratedKv),
    numsteps: steps,
    kvar: indices(steps).map(() => qKvar / steps),
    ...capacitorState(capacitor, on),
  });
}

export function pvLine(sheet: Sheet, pv: Pv, following: Following): string {
  const { pKw, sizeKva, outputKw, outputKvar = 0 } = pv;
  const { daily, scale } = following(pv.profile);
  // OpenDSS's inverter is off only below its cut-out, so that must be above no power at all.
  const cut = pv.sleeps ? 1e-6 : 0;
  const isCapped = outputKw !== undefined && pKw > 0;
  return define('PVSystem', sheet.names.of('PVSystem', pv), {
    ...hookupOf(sheet, pv, undefined, true),
    ...{ kva: sizeKva, pmpp: pKw, irradiance: scale },
    // Without a cap of its own, OpenDSS would still stop at Pmpp.
    '%pmpp': isCapped ? (100 * outputKw) / pKw : pKw > 0 ? Math.max(100, (100 * sizeKva) / pKw) : undefined,
    ...varLimits(pv),
    varfollowinverter: pv.sleeps ? 'yes' : undefined,
    ...{ kvar: outputKvar, '%cutin': cut, '%cutout': cut, ...ANY_VOLTAGE, daily },
  });
}

function varLimits({ varRange }: Pv | Battery): Properties {
  return varRange ? { kvarmax: varRange.highKvar, kvarmaxabs: -varRange.lowKvar + 0 } : {};
}

export function generatorLine(sheet: Sheet, generator: Generator, following: Following): string {
  const { outputKw, outputKvar = 0, holdsPu, varRange, sizeKva } = generator;
  const { daily, scale } = following(generator.profile);
  if (daily && outputKvar) sheet.warnings.add("A generator's vars follow its profile too.");
  const hookup = hookupOf(sheet, generator, undefined, true);
  return define('Generator', sheet.names.of('Generator', generator), {
    ...{ ...hookup, kw: outputKw * scale, kvar: outputKvar, kva: sizeKva },
    ...(holdsPu === undefined ? ANY_VOLTAGE : { model: HOLDING_MODEL, vpu: holdsPu }),
    ...{ minkvar: varRange?.lowKvar, maxkvar: varRange?.highKvar, daily },
  });
}

/** The loads that the reader made of the batteries' idling draws. */
export function idlingLoads({ loads, batteries }: Feeder): Map<Battery, Load> {
  const named = new Map(loads.map((load) => [load.name, load]));
  return new Map(
    batteries.flatMap((battery): [Battery, Load][] => {
      const own = battery.name.replace(/^storage\./, '');
      const load = named.get(`${own}.idle`);
      const isDraw = load?.bus === battery.bus && load.qKvar === 0 && load.zip[2] === 1 && !load.profile && !load.band;
      return isDraw && load.phases === battery.phases ? [[battery, load]] : [];
    }),
  );
}

/** A Storage's kW is net of its idling draw, which it adds by itself only at 0 kW. */
export function storageKw(pKw: number, idling?: Load): number {
  return pKw === 0 ? 0 : pKw - (idling?.pKw ?? 0);
}

export function storageLine(sheet: Sheet, battery: Battery, idling?: Load): string {
  const { sizeKva, energyKwh, soc, efficiency, outputKw = 0, outputKvar = 0, powerRange } = battery;
  const mostKw = powerRange && Math.max(powerRange.highKw, -powerRange.lowKw, Math.abs(storageKw(outputKw, idling)));
  const kwrated = Math.min(sizeKva, mostKw || sizeKva);
  return define('Storage', sheet.names.of('Storage', battery), {
    ...hookupOf(sheet, battery, undefined, true),
    ...{ kwrated, kva: sizeKva, kwhrated: energyKwh, '%stored': 100 * soc, '%reserve': 0 },
    ...varLimits(battery),
    ...{ '%effcharge': 100 * efficiency, '%effdischarge': 100 * efficiency },
    '%idlingkw': (100 * (idling?.pKw ?? 0)) / kwrated,
    ...{ ...ANY_VOLTAGE, dispmode: 'external', kw: storageKw(outputKw, idling), kvar: outputKvar },
  });
}

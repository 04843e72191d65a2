import type { Transformer } from '../../network/feeder.js';
import type { NetBus, Reading } from './reading.js';
import type { Row } from './row.js';
import { addWindings } from './sequences.js';
import type { Switches } from './switches.js';
import { characteristicOf, tapOf, type Tap } from './taps.js';

type Side = 'primary' | 'secondary';
type Impedance = Pick<Transformer, 'rPu' | 'xPu'>;

const WINDINGS = ['hv', 'mv', 'lv'] as const;

export function addTransformers(reading: Reading, switches: Switches): void {
  for (const row of reading.net.rows('trafo')) {
    const [from, to] = [reading.bus(row, 'hv_bus'), reading.bus(row, 'lv_bus')];
    const [sizeKva, parallel] = [1000 * row.positive('sn_mva'), row.positive('parallel', 1)];
    const transformer: Transformer = {
      kind: 'transformer',
      ...reading.element(row, 'T'),
      from: from.name,
      to: to.name,
      sizeKva: sizeKva * parallel,
      primaryKv: row.positive('vn_hv_kv'),
      secondaryKv: row.positive('vn_lv_kv'),
      ...impedanceOf(reading, row, ''),
      ...coreOf(reading, row, sizeKva, parallel),
      rating: ratingOf(row, sizeKva * parallel),
    };
    reading.shifts.set(transformer, row.optional('shift_degree') ?? 0);
    for (const tap of [tapOf(reading, row, 'tap'), tapOf(reading, row, 'tap2')]) {
      if (tap && tap.side !== 'hv' && tap.side !== 'lv') throw row.fault("a tap changer's side must be hv or lv");
      if (tap) applyTap(reading, transformer, tap, tap.side === 'hv' ? 'primary' : 'secondary');
    }
    if (reading.isUnbalanced) addWindings(reading, row, transformer);
    switches.connect('t', row, transformer, [from, to]);
  }
}

/** Three windings are three transformers that meet at a star point, as in pandapower's own power flow. */
export function addThreeWindings(reading: Reading, switches: Switches): void {
  for (const row of reading.net.rows('trafo3w')) {
    const buses = WINDINGS.map((winding) => reading.bus(row, `${winding}_bus`));
    const sizes = WINDINGS.map((winding) => 1000 * row.positive(`sn_${winding}_mva`));
    // Each is measured between one winding and the next, on the smaller of the two.
    const pairs = WINDINGS.map((winding) => impedanceOf(reading, row, `_${winding}`));
    const perKva = (pair: number, part: keyof Impedance): number =>
      pairs[pair % 3][part] / Math.min(sizes[pair % 3], sizes[(pair + 1) % 3]);
    const star = reading.addInnerBus(`${row.text('name') ?? `T3W${row.index}`}_star`, buses[0]);
    const tap = tapOf(reading, row, 'tap');
    if (
      row.hasColumn('loss_side') &&
      !row.choice('loss_side') &&
      (row.optional('pfe_kw') || row.optional('i0_percent'))
    ) {
      reading.log.warn(
        'three-winding transformer[s] with an empty loss_side',
        row,
        'The core is kept, though pandapower leaves it out.',
      );
    }
    const statedSide = row.text('loss_side') ?? reading.net.option('trafo3w_losses');
    const lossSide = WINDINGS.find((winding) => winding === statedSide) ?? 'hv';
    for (const [at, winding] of WINDINGS.entries()) {
      const own = (part: keyof Impedance): number =>
        (sizes[at] * (perKva(at, part) + perKva(at + 2, part) - perKva(at + 1, part))) / 2;
      const ends: [NetBus, NetBus] = at === 0 ? [buses[0], star] : [star, buses[at]];
      const transformer: Transformer = {
        kind: 'transformer',
        ...reading.element(row, 'T3W', `_${winding}`),
        from: ends[0].name,
        to: ends[1].name,
        sizeKva: sizes[at],
        primaryKv: row.positive('vn_hv_kv'),
        secondaryKv: row.positive(`vn_${winding}_kv`),
        rPu: own('rPu'),
        xPu: own('xPu'),
        ...(winding === lossSide && coreOf(reading, row, sizes[at], 1)),
        rating: ratingOf(row, sizes[at]),
      };
      reading.starLegs.add(transformer);
      reading.shifts.set(transformer, row.optional(`shift_${winding}_degree`) ?? 0);
      if (tap?.side === winding) {
        const isAtStar = row.flag('tap_at_star_point') ?? false;
        const side = (at === 0) === isAtStar ? 'secondary' : 'primary';
        applyTap(reading, transformer, isAtStar ? { ...tap, ratio: 1 / tap.ratio } : tap, side);
      }
      switches.connect('t3', row, transformer, ends);
    }
    reading.log.change('three-winding transformer[s]', row, 'Each is written as three that meet at a new bus.');
  }
}

function impedanceOf(reading: Reading, row: Row, winding: string): Impedance {
  if (row.flag('tap_dependent_impedance')) {
    const why = 'Save the net with pandapower 3, where a table takes the place of the curve.';
    reading.log.refuse('transformer[s] whose impedance follows a curve', row, why);
  }
  const source = characteristicOf(reading, row) ?? row;
  const [z, r] = [source.number(`vk${winding}_percent`) / 100, source.number(`vkr${winding}_percent`) / 100];
  if (Math.abs(z) < r) throw row.fault(`vk${winding}_percent is less than vkr${winding}_percent`);
  return { rPu: r, xPu: Math.sign(z) * Math.sqrt(z ** 2 - r ** 2) };
}

function coreOf({ net, log }: Reading, row: Row, sizeKva: number, parallel: number): Partial<Transformer> {
  const [ironKw, noLoadKva] = [row.optional('pfe_kw') ?? 0, ((row.optional('i0_percent') ?? 0) * sizeKva) / 100];
  const magnetizingKvar = Math.sqrt(Math.max(0, noLoadKva ** 2 - ironKw ** 2));
  const isElsewhere =
    net.option('trafo_model') === 'pi' ||
    (row.text('loss_side') ?? net.option('trafo3w_losses')) === 'star' ||
    ['resistance', 'reactance'].some((part) => (row.optional(`leakage_${part}_ratio_hv`) ?? 0.5) !== 0.5);
  if (isElsewhere && (ironKw || magnetizingKvar)) {
    const why = 'It is moved there, which changes the results very slightly.';
    log.warn('transformer[s] whose core is not in the middle of the impedance', row, why);
  }
  return { ironKw: ironKw * parallel, magnetizingKvar: magnetizingKvar * parallel };
}

function ratingOf(row: Row, sizeKva: number): Transformer['rating'] {
  const percent = row.optional('max_loading_percent');
  return percent ? { value: (sizeKva * (row.optional('df') ?? 1) * percent) / 100, unit: 'kVA' } : undefined;
}

function applyTap({ shifts }: Reading, transformer: Transformer, tap: Tap, side: Side): void {
  if (tap.changer) Object.assign(transformer, { tapChanger: tap.changer, tapSide: side });
  else transformer[`${side}Kv`] *= tap.ratio;
  shifts.set(transformer, (shifts.get(transformer) ?? 0) + (side === 'primary' ? tap.degrees : -tap.degrees));
}

/**
 * The star of some real transformers has a negative resistance. A balanced feeder may not, since its bounds hold only
 * where losses are not negative. Call this once the feeder is complete.
 */
export function allowNegativeStars({ feeder, log, starLegs }: Reading): void {
  const negative = feeder.branches
    .filter((branch) => branch.kind === 'transformer')
    .filter((it) => it.rPu < 0 && starLegs.has(it));
  for (const transformer of negative) {
    if (transformer.open) transformer.rPu = 0;
    else if (feeder.system !== 'unbalanced') {
      const why =
        'Only an unbalanced feeder may have one, so the net is written as one, with three equal phases. Check the three vkr values.';
      log.warn('three-winding transformer[s] with a negative resistance in the star', transformer, why);
    }
  }
  if (negative.some(({ open }) => !open)) feeder.system = 'unbalanced';
}

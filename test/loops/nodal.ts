// A second power flow for balanced and single-phase feeders: the dense nodal equations, in kV, siemens and MVA.
// It knows nothing of trees, and shares no code with the engine.
const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
const mul = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const scale = (a, k) => [a[0] * k, a[1] * k];
const sub = (a, b) => add(a, scale(b, -1));
const conj = (a) => [a[0], -a[1]];
const size = (a) => Math.hypot(...a);
const inverse = (a) => scale(conj(a), 1 / size(a) ** 2);
const sum = (values) => values.reduce(add, [0, 0]);

function inverted(matrix) {
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => [Number(i === j), 0])]);
  for (let k = 0; k < rows.length; k++) {
    const best = rows.reduce((b, row, i) => (i > k && size(row[k]) > size(rows[b][k]) ? i : b), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    rows[k] = rows[k].map((cell) => mul(cell, inverse(rows[k][k])));
    rows.forEach((row, i) => i !== k && (rows[i] = row.map((cell, j) => sub(cell, mul(row[k], rows[k][j])))));
  }
  return rows.map((row) => row.slice(rows.length));
}

/** The 2 × 2 admittance matrix: a π section between two ideal ratios. */
function twoPort(branch, taps) {
  const { kind, tapChanger: changer, tapSide = 'primary' } = branch;
  const tapped = changer ? 1 + changer.step * ((taps[branch.name] ?? changer.tap) - changer.neutral) : 1;
  let series = inverse([branch.rOhm, branch.xOhm]);
  let shunt = [(branch.gSiemens ?? 0) / 2, (branch.bSiemens ?? 0) / 2];
  let turns = [tapped, 1];
  if (kind === 'transformer') {
    const half = scale(inverse([branch.rPu, branch.xPu]), branch.sizeKva / 500);
    const core = [(branch.ironKw ?? 0) / 1000, -(branch.magnetizingKvar ?? 0) / 1000];
    const share = mul(half, inverse(sum([half, half, core])));
    [series, shunt] = [mul(half, share), mul(core, share)];
    turns = ['primary', 'secondary'].map((side) => 1 / branch[`${side}Kv`] / (side === tapSide ? tapped : 1));
  }
  return [0, 1].map((i) =>
    [0, 1].map((j) => scale(i === j ? add(series, shunt) : scale(series, -1), turns[i] * turns[j])),
  );
}

/** `kv` has each bus's base. Every bus must have supply, and every branch an impedance. */
export function nodalFlow(feeder, kv, period, { taps = {}, capacitors = {} } = {}) {
  const names = Object.keys(kv);
  const y = names.map(() => names.map(() => [0, 0]));
  const stamp = (one, other, value) => {
    const [i, j] = [names.indexOf(one), names.indexOf(other)];
    y[i][j] = add(y[i][j], value);
  };
  const branches = feeder.branches.filter(({ open }) => !open).map((it) => [it, [it.from, it.to], twoPort(it, taps)]);
  for (const [, ends, own] of branches)
    for (const i of [0, 1]) for (const j of [0, 1]) stamp(ends[i], ends[j], own[i][j]);
  for (const { bus, pKw, qKvar } of feeder.shunts) stamp(bus, bus, scale([pKw, -qKvar], 0.001 / kv[bus] ** 2));
  for (const { name, bus, qKvar, ratedKv = kv[bus], on, steps } of feeder.capacitors) {
    stamp(bus, bus, [0, (0.001 * qKvar * (capacitors[name] ?? on)) / steps / ratedKv ** 2]);
  }
  const held = names.map(() => [0, 0]);
  const ideal = new Set();
  for (const { bus, baseKv, voltagePu, rOhm = 0, xOhm = 0 } of feeder.sources) {
    const i = names.indexOf(bus);
    const own = rOhm || xOhm ? inverse([rOhm, xOhm]) : [1, 0];
    if (!rOhm && !xOhm) y[i] = names.map(() => (ideal.add(bus), [0, 0]));
    stamp(bus, bus, own);
    held[i] = scale(own, baseKv * voltagePu);
  }
  const z = inverted(y);
  const voltagesFor = (currents) => z.map((row) => sum(row.map((cell, j) => mul(cell, currents[j]))));
  let v = voltagesFor(held);
  for (let step = 0, moved = 1; moved > 1e-12; step++) {
    if (step === 500) return undefined;
    const currents = [...held];
    for (const { bus, pKw, qKvar, zip, profile } of feeder.loads.filter((load) => !ideal.has(load.bus))) {
      const i = names.indexOf(bus);
      const pu = size(v[i]) / kv[bus];
      const now = feeder.profiles.find(({ name }) => name === profile)?.values[period] ?? 1;
      const power = scale([pKw, qKvar], 0.001 * now * (zip[0] * pu * pu + zip[1] * pu + zip[2]));
      currents[i] = sub(currents[i], conj(mul(power, inverse(v[i]))));
    }
    const next = voltagesFor(currents);
    moved = Math.max(...next.map((value, i) => size(sub(value, v[i]))));
    v = next;
  }
  const flows = branches.map(([{ name }, ends, own]) => {
    const at = ends.map((end) => v[names.indexOf(end)]);
    const into = own.map((row) => sum(row.map((cell, j) => mul(cell, at[j]))));
    const powers = into.map((current, i) => scale(mul(at[i], conj(current)), 1000));
    const amperes = into.map((current) => (1000 * size(current)) / (feeder.system === 'balanced' ? Math.sqrt(3) : 1));
    return [name, { powers, amperes, lossesKw: powers[0][0] + powers[1][0] }];
  });
  return {
    voltagesPu: Object.fromEntries(names.map((name, i) => [name, size(v[i]) / kv[name]])),
    lossesKw: flows.reduce((total, [, { lossesKw }]) => total + lossesKw, 0),
    branches: Object.fromEntries(flows),
  };
}

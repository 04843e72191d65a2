// Generators, as negative loads.
import { isInDelta, phaseCountOf, subjectOf, Unsupported, type Draft } from './draft.js';
import { addParts, bandOf, factorOf, FIXED_VARS, IMPEDANCE, kvarAt, POWER, powerFactorOf } from './loads.js';
import type { Behaviour } from './loads.js';
import { flagOf, last, valueOf, type DssObject } from './model.js';
import type { Shapes } from './shapes.js';
import { numberOf, positiveOf, tidy, wholeOf } from './values.js';

const MODEL = { impedance: 2, holdsVoltage: 3, fixedVars: 4, fixedReactance: 5, user: 6, currentLimited: 7 };

interface Output {
  kw: number;
  kvar: number;
  minkvar: number;
  maxkvar: number;
}

export function addGenerator(draft: Draft, shapes: Shapes, object: DssObject): void {
  const model = valueOf(object, 'model', 1, (word) => wholeOf(word, 1, 7));
  if (model === MODEL.user) {
    throw new Unsupported('generator[s] with a user model', 'Give model=1, with the kW and kvar that it settles at.');
  }
  if (valueOf(object, 'dispvalue', 0) > 0 && !flagOf(object, 'forceon')) {
    throw new Unsupported('generator[s] with a dispatch value', 'Use forceon=yes, or disable it.');
  }
  const output = outputOf(object, shapes);
  const hasFixedVars = model === MODEL.fixedVars || model === MODEL.fixedReactance;
  const kvar = model === MODEL.holdsVoltage ? 0 : hasFixedVars ? -output.kvar : output.kvar;
  const isFixed = /^f/i.test(last(object, 'status')?.text ?? '');
  const scale = isFixed ? -1 : -draft.script.options.genMult;
  const power = { kw: output.kw, kvar };
  draft.log.change('generator[s]', subjectOf(object), 'Each is a negative load.');
  const stated = valueOf(object, 'kv', 12.47, positiveOf);
  const kv = model === MODEL.holdsVoltage ? stated : generatingKvOf(object);
  if (Math.abs(kv / stated - 1) > 1e-3 && last(object, 'kv')) {
    const why = "As in OpenDSS, their rated voltage is then off by a factor of √3. Give 'phases' first.";
    draft.log.warn("generator[s] with 'kV' before 'phases'", subjectOf(object), why);
  }
  const behaviour = behaviourOf(draft, object, model, output);
  addParts(draft, shapes, object, behaviour, power, { kv, scale, hasFixedVars, isFixed });
}

/** The rated kV of a generator or an inverter. OpenDSS works it out at `kv` and `conn`, for the phases that it has then. */
export function generatingKvOf({ assignments }: DssObject): number {
  let [kv, legKv, toLeg] = [12.47, 7.2, Math.sqrt(3)];
  for (const word of assignments) {
    if (word.name === 'phases') toLeg = numberOf(word) === 1 ? 1 : Math.sqrt(3);
    else if (word.name === 'kv') kv = positiveOf(word);
    if (word.name === 'kv' || word.name === 'conn') legKv = kv / toLeg;
  }
  return tidy(legKv * toLeg);
}

/** Each new power or power factor also resets the range of the vars to twice their value. */
function outputOf(object: DssObject, shapes: Shapes): Output {
  const output = { kw: 1000, kvar: 60, minkvar: -120, maxkvar: 120 };
  let factor = 0.88;
  for (const word of object.assignments) {
    const { name } = word;
    const peak = /^(yearly|daily|duty)$/.test(name) ? shapes.actualPeak(word) : undefined;
    if (peak) [output.kw, output.kvar] = peak;
    else if (name === 'pf') factor = powerFactorOf(word);
    else if (Object.hasOwn(output, name)) output[name as keyof Output] = numberOf(word);
    if (name === 'kw' || name === 'pf') output.kvar = kvarAt(output.kw, factor);
    else if (name === 'kvar' || peak) factor = factorOf(output.kw, output.kvar, factor);
    else continue;
    output.maxkvar = 2 * (name === 'kw' || name === 'pf' ? output.kvar * Math.sign(factor) : output.kvar);
    output.minkvar = -output.maxkvar;
  }
  return output;
}

function behaviourOf(
  { log, script }: Draft,
  object: DssObject,
  model: number,
  { minkvar, maxkvar }: Output,
): Behaviour {
  if (script.options.loadsAreImpedances) {
    log.warn(
      'generator[s] under LoadModel=Admittance',
      subjectOf(object),
      "They keep their model. OpenDSS's results differ.",
    );
  }
  if (model === MODEL.impedance) return { zip: IMPEDANCE };
  if (model === MODEL.holdsVoltage) {
    if (minkvar > maxkvar) {
      throw new Unsupported('generator[s] whose minkvar is above their maxkvar', 'Give both, after kW, pf and kvar.');
    }
    // OpenDSS divides any delta's voltage by √3, but the target only where there are several phases.
    const isLoneDelta = phaseCountOf(object) === 1 && isInDelta(object);
    const voltagePu = tidy(valueOf(object, 'vpu', 1, positiveOf) * (isLoneDelta ? Math.sqrt(3) : 1));
    return { zip: POWER, holds: { voltagePu, lowKvar: tidy(-maxkvar), highKvar: tidy(-minkvar) } };
  }
  if (model === MODEL.currentLimited) {
    log.warn('generator[s] of model 7', subjectOf(object), 'Their current is not limited here.');
    return { zip: POWER };
  }
  if (model === MODEL.fixedVars) log.warn('generator[s] of model 4', subjectOf(object), FIXED_VARS);
  const band = bandOf(object, 0.9, 1.1, 0);
  return model === MODEL.fixedReactance ? { zip: POWER, zipQ: IMPEDANCE, band } : { zip: POWER, band };
}

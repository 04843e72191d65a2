// RegControl, CapControl and InvControl, as the controls of the devices that the feeder has kept.
import { NEUTRAL } from '../../network/coils.js';
import type { CapControl, CapControlMode } from '../../network/devices/capcontrol.js';
import { REGCONTROL_DEFAULTS, type RegControl } from '../../network/devices/regcontrol.js';
import { tapChangerOf, type Branch, type Capacitor } from '../../network/feeder.js';
import { legsAt } from '../../network/sensing.js';
import { busOf, type Supply } from '../../network/supply.js';
import { defined, notFollowed } from './control-parts.js';
import { isInDelta, lettersOf, phaseCountOf, subjectOf, terminalOf, Unsupported, type Draft } from './draft.js';
import { invControlsOf } from './inverter-controls.js';
import { flagOf, isEnabled, last, valueOf, type DssObject } from './model.js';
import { regulatedTransformerOf } from './regulators.js';
import { badValue, positiveOf, tidy, wholeOf } from './values.js';
import type { Word } from './words.js';

const CAPACITOR_MODES: Partial<Record<string, CapControlMode>> = {
  c: 'current',
  v: 'voltage',
  k: 'kvar',
  t: 'time',
  p: 'pf',
};

/** The finished feeder, by the names of the objects from which its parts came. */
class Controlled {
  private readonly branches: Map<string | undefined, Branch>;
  private readonly capacitors: Map<string | undefined, Capacitor>;

  constructor(
    readonly draft: Draft,
    readonly supply: Supply,
  ) {
    this.branches = new Map(draft.feeder.branches.map((branch) => [branch.name, branch]));
    this.capacitors = new Map(draft.feeder.capacitors.map((bank) => [bank.name, bank]));
  }

  branch(object: DssObject): Branch | undefined {
    return this.branches.get(this.draft.nameOf(object));
  }

  capacitor(object: DssObject): Capacitor | undefined {
    return this.capacitors.get(this.draft.nameOf(object));
  }

  /** The bus must have supply on these phases. */
  require(bus: string, phases: string): void {
    const live = busOf(this.supply, bus)?.phases ?? '';
    if (live === '' || [...phases].some((phase) => !live.includes(phase)))
      throw notFollowed('It senses a node without supply.');
  }

  /** What `read` makes of each enabled object of a class. A device keeps the last of its controls. */
  controls<Control extends { device: string }>(
    kind: string,
    read: (object: DssObject) => Control | Control[] | undefined,
  ): Control[] {
    const { script, log } = this.draft;
    const byDevice = new Map<string, Control>();
    for (const object of script.model.all(kind).filter(isEnabled)) {
      try {
        const controls = [read(object) ?? []].flat() as Control[];
        if (controls.length === 0) log.leaveOut('control[s] of a device that is left out', subjectOf(object));
        for (const control of controls) {
          if (byDevice.has(control.device))
            log.warn('control[s] of a device that has another', subjectOf(object), 'Only the last is followed.');
          byDevice.set(control.device, control);
        }
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        log.warn(error.what, subjectOf(object), error.message);
      }
    }
    return [...byDevice.values()];
  }
}

export function addControls(draft: Draft, supply: Supply): void {
  if (!draft.script.options.controlsRun) return;
  const controlled = new Controlled(draft, supply);
  const lists = {
    regControls: controlled.controls('regcontrol', (object) => regControlOf(controlled, object)),
    capControls: controlled.controls('capcontrol', (object) => capControlOf(controlled, object)),
    invControls: controlled.controls('invcontrol', (object) => invControlsOf(draft, supply, object)),
  };
  for (const [list, controls] of Object.entries(lists)) {
    if (controls.length > 0) Object.assign(draft.feeder, { [list]: controls });
  }
}

/** A number that the script gives, unless it is not above 0. OpenDSS takes such a delay for none. */
function delayOf(object: DssObject, name: string): number | undefined {
  return last(object, name) && Math.max(0, valueOf(object, name, 0));
}

/** A conductor counted from 0, or a way to blend them. */
function phaseOf(word: Word | undefined): number | 'mean' | 'max' | 'min' {
  const blend = ({ av: 'mean', ma: 'max', mi: 'min' } as const)[word?.text.trim().toLowerCase().slice(0, 2) ?? ''];
  return blend ?? (word ? wholeOf(word, 1, 99) - 1 : 0);
}

function regControlOf(controlled: Controlled, object: DssObject): RegControl | undefined {
  const transformer = regulatedTransformerOf(controlled.draft.script.model, object);
  const branch = controlled.branch(transformer);
  if (!branch || !tapChangerOf(branch)) return undefined;
  const number = (name: string, fallback = 0): number => valueOf(object, name, fallback);
  const winding = valueOf(object, 'winding', 1, (word) => wholeOf(word, 1, 99));
  const end = winding === 1 ? 'from' : 'to';
  if (winding > 2 || branch[end] === `${transformer.name}.core`)
    throw notFollowed('It senses another winding of three than the one that it taps.');
  if (!(number('vreg', 120) > 0 && number('band', 3) > 0 && number('ptratio', 60) > 0 && number('ctprim', 300) > 0)) {
    throw notFollowed('Its vreg, band, ptratio and ctprim must be above 0.');
  }
  const legs = legsAt('unbalanced', branch, end);
  const phase = phaseOf(last(object, 'ptphase'));
  const isRemote = last(object, 'bus') !== undefined;
  const [z, maxSteps] = [
    number('ldc_z'),
    Math.max(0, Math.round(number('maxtapchange', REGCONTROL_DEFAULTS.maxSteps))),
  ];
  const isCompensated = !isRemote && (number('r') !== 0 || number('x') !== 0 || z > 0);
  const drop = (name: string): number | undefined =>
    (isCompensated && (z !== 0) === name.endsWith('z') && number(name)) || undefined;
  const reverse = isRemote ? undefined : reverseOf(object);
  return defined<RegControl>({
    device: branch.name,
    setpointVolts: number('vreg', 120),
    bandVolts: number('band', 3),
    rVolts: drop('r'),
    xVolts: drop('x'),
    zVolts: drop('ldc_z'),
    ptRatio: number('ptratio', 60),
    ctAmps: isCompensated || last(object, 'ctprim') ? number('ctprim', 300) : undefined,
    end: end === 'from' ? end : undefined,
    phase:
      isRemote || phase === 'mean' || phase === 0
        ? undefined
        : typeof phase === 'number'
          ? (legs[phase]?.[0] as RegControl['phase'])
          : phase,
    ...remoteOf(controlled, object, !legs[0].includes(NEUTRAL)),
    firstHouseVolts: number('vlimit') > 0 ? number('vlimit') : undefined,
    delaySeconds: delayOf(object, 'delay'),
    inverseTime: flagOf(object, 'inversetime') || undefined,
    tapDelaySeconds: delayOf(object, 'tapdelay'),
    maxSteps: maxSteps === REGCONTROL_DEFAULTS.maxSteps ? undefined : maxSteps,
    ...(reverse && {
      reverse,
      reverseKw: number('revthreshold', REGCONTROL_DEFAULTS.reverseKw),
      reverseDelaySeconds: delayOf(object, 'revdelay'),
      reverseSetpointVolts: valueOf(object, 'revvreg', 120, positiveOf),
      reverseBandVolts: valueOf(object, 'revband', 3, positiveOf),
      reverseRVolts: drop('revr'),
      reverseXVolts: drop('revx'),
      reverseZVolts: drop('rev_z'),
    }),
    name: object.name,
    place: object.place,
  });
}

function reverseOf(object: DssObject): RegControl['reverse'] {
  const isCogen = flagOf(object, 'cogen');
  if (!isCogen && !flagOf(object, 'reversible')) return undefined;
  return flagOf(object, 'revneutral') ? 'neutral' : isCogen ? 'cogen' : 'regulate';
}

/** `ptratio` sets the remote ratio too. */
function remoteOf(controlled: Controlled, object: DssObject, isDelta: boolean): Partial<RegControl> {
  const word = last(object, 'bus');
  if (!word) return {};
  const { bus, nodes } = terminalOf(word, '', 1, 2);
  const sensed = nodes.slice(0, isDelta ? 2 : 1).filter((node) => node !== 0);
  if (sensed.length === 0 || sensed.some((node) => node > 3)) throw notFollowed('It senses a neutral.');
  const busPhases = lettersOf(sensed);
  controlled.require(bus, busPhases);
  const ratio = last(object, 'ptratio', 'remoteptratio');
  return { bus, busPhases, busPtRatio: ratio ? positiveOf(ratio) : 60 };
}

function capControlOf(controlled: Controlled, object: DssObject): CapControl | undefined {
  const { model } = controlled.draft.script;
  const named = last(object, 'capacitor');
  const original = named && model.find('capacitor', named.text.replace(/^capacitor\./i, ''));
  if (!original) throw notFollowed('It names no capacitor of the circuit.');
  const bank = controlled.capacitor(original);
  if (!bank && controlled.branch(original)) throw notFollowed('Its capacitor is in series.');
  if (!bank) return undefined;
  const type = last(object, 'type');
  const mode = CAPACITOR_MODES[type?.text.trim().toLowerCase()[0] ?? 'c'];
  if (!mode || last(object, 'usermodel')) throw notFollowed('It follows a signal or a model of your own.');
  const [on, off] = thresholdsOf(controlled.draft, object, mode);
  const override = [valueOf(object, 'vmin', 115), valueOf(object, 'vmax', 126)];
  const isOverridden = mode !== 'voltage' && flagOf(object, 'voltoverride');
  if (isOverridden && override[0] > override[1]) throw notFollowed('Its vmin is above its vmax.');
  const readsVoltage = mode === 'voltage' || isOverridden;
  return defined<CapControl>({
    device: bank.name,
    mode,
    on,
    off,
    overrideVolts: isOverridden ? [override[0], override[1]] : undefined,
    ...((readsVoltage || mode !== 'time') && sensorsOf(controlled, object, original, mode, readsVoltage)),
    ptRatio: readsVoltage ? valueOf(object, 'ptratio', 60, positiveOf) : undefined,
    delaySeconds: delayOf(object, 'delay'),
    offDelaySeconds: delayOf(object, 'delayoff'),
    deadSeconds: delayOf(object, 'deadtime'),
    leastShare:
      mode === 'pf' && last(object, 'pctminkvar')
        ? tidy(Math.max(0, valueOf(object, 'pctminkvar', 0)) / 100)
        : undefined,
    name: object.name,
    place: object.place,
  });
}

function thresholdsOf({ script }: Draft, object: DssObject, mode: CapControlMode): number[] {
  if (mode === 'pf') {
    return Object.entries({ onsetting: 0.95, offsetting: -0.95 }).map(([name, fallback]) => {
      const [word, value] = [last(object, name), valueOf(object, name, fallback)];
      if (word && Math.abs(value) > 1) throw badValue(word, 'a power factor from -1 to 1');
      return value;
    });
  }
  const values = [valueOf(object, 'onsetting', 300), valueOf(object, 'offsetting', 200)];
  if (mode === 'current') return values.map((value) => tidy(value * valueOf(object, 'ctratio', 60, positiveOf)));
  if (mode !== 'time') return values;
  if (values.some((hour) => hour < 0 || hour > 24)) throw notFollowed('Its times are not hours of a day.');
  // A feeder's clock starts with its horizon.
  const start = script.options.startHour % 24;
  return values.map((hour) => tidy(hour < start ? hour - start + 24 : hour - start));
}

function sensorsOf(
  controlled: Controlled,
  object: DssObject,
  bank: DssObject,
  mode: CapControlMode,
  readsVoltage: boolean,
): Partial<CapControl> {
  const [kind, ...name] = (last(object, 'element')?.text ?? '').trim().toLowerCase().split('.');
  const element = controlled.draft.script.model.find(kind, name.join('.'));
  if (!element) throw notFollowed('It senses no element of the circuit.');
  const terminal = valueOf(object, 'terminal', 1, (word) => wholeOf(word, 1, 99));
  const end = terminal === 1 ? 'from' : 'to';
  const branch = controlled.branch(element);
  const readsFlow = mode !== 'voltage' && mode !== 'time';
  const isElsewhere = branch
    ? terminal > 2 || branch[end] === `${element.name}.core`
    : readsFlow || kind === 'transformer';
  if (isElsewhere) throw notFollowed('What it senses is not an end of one of the branches that are kept.');
  const count = phaseCountOf(bank);
  const own = branch
    ? undefined
    : terminalOf(last(element, end === 'from' ? 'bus1' : 'bus2'), '', phaseCountOf(element));
  const legs = branch ? legsAt('unbalanced', branch, end) : [];
  const conductors = own
    ? own.nodes.map((node) => 'abc'[node - 1] ?? NEUTRAL)
    : legs.length > 1
      ? legs.map(([phase]) => phase)
      : [...legs[0]];
  // OpenDSS takes the first phase in place of one that the bank does not have.
  const phaseIn = (property: string): ReturnType<typeof phaseOf> => {
    const phase = phaseOf(last(object, property));
    return typeof phase === 'number' && phase >= Math.min(count, conductors.length) ? 0 : phase;
  };
  const sensors: Partial<CapControl> =
    readsFlow && branch ? { branch: branch.name, end: end === 'to' ? end : undefined } : {};
  const ctPhase = phaseIn('ctphase');
  if (mode === 'current')
    sensors.ctPhase = typeof ctPhase === 'number' ? (conductors[ctPhase] as CapControl['ctPhase']) : ctPhase;
  if (!readsVoltage) return sensors;

  const other = mode === 'voltage' ? undefined : last(object, 'vbus')?.text.trim().toLowerCase();
  const far = other === undefined ? undefined : busOf(controlled.supply, other);
  const bus = far?.name ?? own?.bus ?? branch?.[end] ?? '';
  const letters = far ? [...far.phases] : conductors;
  const ptPhase = phaseIn('ptphase');
  const second = typeof ptPhase === 'number' && isInDelta(bank) && count === 3 ? letters[(ptPhase + 1) % 3] : '';
  const phases = typeof ptPhase === 'number' ? `${letters[ptPhase] ?? NEUTRAL}${second ?? NEUTRAL}` : '';
  controlled.require(bus, phases);
  const phase = typeof ptPhase === 'number' ? ({ ba: 'ab', cb: 'bc', ac: 'ca' }[phases] ?? phases) : ptPhase;
  return {
    ...sensors,
    bus: sensors.branch === undefined || far ? bus : undefined,
    phase: phase as CapControl['phase'],
  };
}

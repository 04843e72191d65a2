// Switch controls and protective devices open and close their branches while the script runs.
import { ImportError, shown, type ImportLog } from '../import/log.js';
import { END_OF_EDIT, isEnabled, LIKE, type Assignment, type DssObject, type Model } from './model.js';
import { operate } from './switches.js';
import { isYes, itemsOf, wholeOf } from './values.js';
import { PROTECTION_CLASSES } from './vocabulary.js';
import type { Word } from './words.js';

/** Whether each phase is open. */
type Poles = readonly boolean[];

interface Control {
  target?: Word;
  terminal: number;
  present: Poles;
  /** Where a reset puts it. The first order gives it, unless `normal` does. */
  normal?: Poles;
  /** A SwtControl's order that waits for a solution. */
  pending?: Poles;
  isLocked: boolean;
}

const CLOSED: Poles = [false, false, false];

export class SwitchControls {
  private readonly controls = new Map<DssObject, Control>();

  constructor(
    private readonly model: Model,
    private readonly log: ImportLog,
  ) {}

  clear(): void {
    this.controls.clear();
  }

  follow(object: DssObject, word: Assignment): void {
    const isSwitch = object.kind === 'swtcontrol';
    if (!isSwitch && !PROTECTION_CLASSES.includes(object.kind)) return;
    const control = this.controls.get(object) ?? { terminal: 1, present: CLOSED, isLocked: false };
    this.controls.set(object, control);
    const { name } = word;
    if (name === LIKE) Object.assign(control, this.controls.get(this.model.get(object.kind, word.text, word.place)));
    else if (name === 'switchedobj' || name === 'monitoredobj') control.target = word;
    else if (name === 'switchedterm' || name === 'monitoredterm') control.terminal = wholeOf(word, 1, 99);
    else if (name === 'lock') control.isLocked = isYes(word);
    else if (name === 'action' || name === 'normal' || name === 'state') this.order(object, control, word);
    else if (name === END_OF_EDIT && !isSwitch) this.move(object, control, control.present);
    else if (name === 'reset' && isSwitch && isYes(word)) {
      control.isLocked = false;
      this.move(object, control, control.normal ?? CLOSED);
    }
  }

  /** As a solution with the controls on does. */
  carryOutOrders(): void {
    for (const [object, control] of this.enabled()) {
      const { pending, present, isLocked } = control;
      if (!pending || String(pending) === String(present)) continue;
      if (isLocked) {
        const why = "It is carried out here, as in EPRI's OpenDSS. DSS C-API would leave the switch as it was.";
        this.log.warn('switch control[s] locked after an order', object, why);
      }
      this.move(object, control, pending);
    }
  }

  /** As `Reset` and each `Set Mode` do. */
  reset(): void {
    for (const [object, control] of this.enabled()) {
      if (!control.isLocked) this.move(object, control, control.normal ?? CLOSED);
    }
  }

  private enabled(): [DssObject, Control][] {
    return [...this.controls].filter(([object]) => {
      this.model.spend(1 + (object.assignments.length >> 4), object.place);
      return isEnabled(object);
    });
  }

  private order(object: DssObject, control: Control, word: Assignment): void {
    const { name, place } = word;
    const subject = { name: object.name, place };
    if (control.isLocked)
      this.log.warn('order[s] to a locked switch', subject, 'As in OpenDSS, it keeps the one before.');
    const given = control.isLocked
      ? (control.pending ?? control.present)
      : itemsOf(word.text).map((item) => /^[ot]/i.test(item));
    const isForAll = given.length === 1 && (object.kind !== 'fuse' || name === 'action');
    const before = name === 'normal' ? (control.normal ?? CLOSED) : control.present;
    const poles = before.map((isOpen, i) => given[isForAll ? 0 : i] ?? isOpen);
    if (object.kind !== 'fuse' && new Set(given).size > 1) {
      const why = "Each phase has its own, as in EPRI's OpenDSS 10. DSS C-API gives the first to all.";
      this.log.warn('switch[es] with a state for each phase', subject, why);
    }
    if (name === 'normal' || !control.normal) control.normal = poles;
    if (object.kind === 'swtcontrol' && name !== 'state') control.pending = poles;
    else if (name === 'normal') return;
    else if (object.kind === 'swtcontrol' || object.kind === 'fuse') this.move(object, control, poles);
    else control.present = poles;
  }

  private move(object: DssObject, control: Control, poles: Poles): void {
    Object.assign(control, { present: poles, pending: undefined });
    const { target, terminal } = control;
    if (!target) return;
    const [kind, ...name] = target.text.toLowerCase().split('.');
    const branch = this.model.find(kind, name.join('.'));
    if (!branch && poles.includes(true))
      throw new ImportError(`There is no ${shown(target.text)} to open.`, target.place);
    if (!branch) return;
    const wasOpen = [...branch.opened].some((conductor) => conductor.startsWith(`${terminal}.`));
    if (wasOpen && !poles.includes(true) && (object.kind !== 'swtcontrol' || !control.normal)) {
      const why = 'As in OpenDSS, defining the device closes its branch, and so does Set Mode. Give it state=open.';
      this.log.warn('open branch[es] that a protective device or switch control closes', branch, why);
    }
    if (new Set(poles).size === 1) operate(branch, terminal, 0, poles[0]);
    else poles.forEach((isOpen, i) => operate(branch, terminal, i + 1, isOpen));
  }
}

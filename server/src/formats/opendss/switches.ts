// What switch controls and protective devices hold open, and branches that stay live from their other end.
import { subjectOf, type Draft, type Terminal } from './draft.js';
import { isEnabled, last, valueOf, type DssObject } from './model.js';
import { transformerDataOf } from './transformer-data.js';
import { itemsOf, wholeOf } from './values.js';
import { PROTECTION_CLASSES } from './vocabulary.js';

/** The latest order counts. `state` acts at once, so it holds even where the control is disabled. */
export function openSwitches({ script: { model } }: Draft): void {
  for (const control of ['swtcontrol', ...PROTECTION_CLASSES].flatMap((kind) => model.all(kind))) {
    const orders = ['action', ...(control.kind === 'swtcontrol' ? ['normal'] : [])];
    const order = last(control, 'state', ...(isEnabled(control) ? orders : []));
    const target = last(control, 'switchedobj') ?? last(control, 'monitoredobj');
    if (!order || !target) continue;
    const opens = itemsOf(order.text).map((item) => /^[ot]/i.test(item));
    if (!opens.includes(true)) continue;
    const [kind, ...name] = target.text.toLowerCase().split('.');
    const branch = model.get(kind, name.join('.'), target.place);
    const end = last(control, 'switchedterm', 'monitoredterm')?.name ?? 'switchedterm';
    const terminal = valueOf(control, end, 1, (word) => wholeOf(word, 1, 99));
    // A fuse has a state for each phase.
    const isWhole = control.kind !== 'fuse' || order.name === 'action' || opens.filter(Boolean).length >= 3;
    if (isWhole) branch.opened.add(`${terminal}.0`);
    else opens.forEach((isOpen, i) => isOpen && branch.opened.add(`${terminal}.${i + 1}`));
  }
}

/** With one of three windings open, the other two still carry power. */
export function carriesNothing(object: DssObject): boolean {
  if (!isEnabled(object)) return true;
  const terminals = object.kind === 'transformer' ? transformerDataOf(object, new Map()).windings.length : 2;
  return [...object.opened].filter((conductor) => conductor.endsWith('.0')).length >= terminals - 1;
}

/** A branch that is open at one terminal only, as a closed one whose terminal is a bus of its own. Changes `terminals`. */
export function withLooseEnd({ log }: Draft, object: DssObject, terminals: Terminal[]): DssObject {
  const end = terminals.findIndex((_, i) => object.opened.has(`${i + 1}.0`));
  if (end < 0 || object.opened.size > 1 || !isEnabled(object)) return object;
  terminals[end].bus = `${object.name}.open`;
  log.change('branch[es] open at one end', subjectOf(object), 'Each stays live from the other, up to a bus NAME.open.');
  return { ...object, opened: new Set() };
}

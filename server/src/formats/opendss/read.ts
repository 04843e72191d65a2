// An OpenDSS script as an unbalanced feeder.
import type { Feeder, Located } from '../../network/feeder.js';
import type { Imported, ImportJob } from '../import/importer.js';
import { ImportError, tooLarge } from '../import/log.js';
import { addCapacitor, addGrounding, addReactor } from './banks.js';
import { settleBases } from './bases.js';
import { CAPACITOR_RULES } from './capacitor-steps.js';
import { warnOfUnreadProperties } from './caveats.js';
import { addControls } from './controls.js';
import { Draft, partlyOpen, phaseCountOf, subjectOf, Unsupported } from './draft.js';
import { ScriptFiles, type ListFolder } from './files.js';
import { settleFrequency } from './frequency.js';
import { addGenerator } from './generators.js';
import { InverterReader, warnOfWrongKv } from './inverters.js';
import { LineReader } from './line-data.js';
import { addLine } from './lines.js';
import { addLoad, loadRules } from './loads.js';
import { settleLoops } from './loops.js';
import { isEnabled, isSwitchedOut, MissingObject, type DssObject } from './model.js';
import { foldNeutrals } from './neutrals.js';
import { MOST_PERIODS } from './options.js';
import { mergeParallelBranches } from './parallel.js';
import { pruneDeadParts } from './prune.js';
import { regulatedTransformerOf, regulationOf } from './regulators.js';
import { Replay } from './replay.js';
import { Script } from './script.js';
import { Shapes } from './shapes.js';
import { SourceReader } from './sources.js';
import { carriesNothing, settleOpenings } from './switches.js';
import { TransformerReader } from './transformer-data.js';
import { addTransformer } from './transformers.js';
import { CLASSES, CONTROL_CLASSES, IDLE_CLASSES, PROTECTION_CLASSES, REFUSED_CLASSES } from './vocabulary.js';

const WIRED_CLASSES = 'vsource line transformer capacitor reactor load generator pvsystem storage'.split(' ');

/** `listFolder` finds files whose letter case differs. By default it looks on the disk. */
export function readOpenDss({ files, readFile, log }: ImportJob, listFolder?: ListFolder): Imported {
  const script = new Script(new ScriptFiles(readFile, listFolder), log);
  try {
    script.run(files[0]);
  } catch (error) {
    if (!(error instanceof MissingObject) || script.title !== undefined) throw error;
    const cause = 'The script defines no circuit up to here. Import the master script, which redirects to this one.';
    throw new ImportError(`${cause} ${error.message}`, error.place);
  }
  if (script.title === undefined) {
    throw new ImportError("There is no 'New Circuit' here. Import the master script, which redirects to this one.");
  }
  script.switches.carryOutOrders();
  const draft = new Draft(script, log);
  const { feeder } = draft;
  feeder.title = script.title;
  setStudy(draft);
  settleFrequency(draft);
  warnOfUnreadProperties(script.model, log);
  noteOtherClasses(draft);
  const isWhole = addElements(draft);
  if (feeder.sources.length === 0 && isWhole) throw new ImportError('The circuit has no source that is enabled.');
  mergeParallelBranches(draft);
  // What lies behind a refused element would only look dead.
  if (isWhole) {
    settleLoops(draft);
    const supply = pruneDeadParts(draft);
    settleBases(draft, supply);
    warnOfWrongKv(draft, supply);
    addControls(draft, supply);
  }
  requireFinite(feeder);
  return { feeder };
}

function setStudy({ feeder, script, log }: Draft): void {
  const { time, periods, stepHours, startHour, limits, otherMode, unsupported } = script.options;
  if (time && periods > MOST_PERIODS) throw tooLarge('periods', MOST_PERIODS, time.place);
  if (time) feeder.horizon = { periods: Math.max(1, periods), hours: stepHours || 1, place: time.place };
  else {
    for (const shape of script.model.all('loadshape').filter((each) => each !== script.builtIn)) {
      log.leaveOut('load shape[s]', shape, 'To study them, end the script with Set Mode=Daily or Set Mode=Yearly.');
    }
  }
  if (time && startHour !== 0) {
    const subject = { name: `hour ${startHour}`, place: time.place };
    log.warn('horizon[s] with a later start', subject, 'In a script of settings, put this hour in place of Hour=0.');
  }
  if (limits) feeder.voltageLimits.push({ ...limits, at: 'loads' });
  if (otherMode)
    log.warn(
      'solution mode[s] of another kind',
      { name: otherMode.text, place: otherMode.place },
      'The study is one power flow.',
    );
  for (const [name, { place }] of unsupported) log.refuse('option[s] for another kind of model', { name, place }, '');
  for (const { text: name, place } of script.refused) {
    log.refuse(
      'command[s] that would rework the circuit',
      { name, place },
      'Run Save Circuit in OpenDSS, and import what it writes.',
    );
  }
}

function noteOtherClasses({ script: { model, options }, log }: Draft): void {
  const enabled = (kinds: readonly string[]): DssObject[] => kinds.flatMap((kind) => model.all(kind)).filter(isEnabled);
  for (const object of enabled([...IDLE_CLASSES, ...PROTECTION_CLASSES])) {
    log.leaveOut('meter[s], protective device[s] and the like', subjectOf(object));
  }
  for (const object of enabled(CONTROL_CLASSES)) {
    const why =
      'Today their devices keep the settings that the script states, not those at which these controls would settle. A saving is measured against them.';
    if (!options.controlsRun) log.leaveOut('control rule[s] under ControlMode=Off', subjectOf(object));
    else if (CLASSES.get(object.kind)?.others === 'rule')
      log.warn('control rule[s] that are not followed', subjectOf(object), why);
  }
  for (const object of enabled(REFUSED_CLASSES)) {
    log.refuse(`${object.kind} element[s]`, object, 'Disable or remove what the study can do without.');
  }
}

/** Devices with settings go first, so that they keep their names. False if any element was refused. */
function addElements(draft: Draft): boolean {
  const { log, script } = draft;
  const all = (kind: string): DssObject[] => script.model.all(kind);
  const lines = new LineReader(script.options.frequency);
  settleWiring(draft, lines);
  const transformers = new TransformerReader();
  let isWhole = true;
  const each = (objects: readonly DssObject[], add: (object: DssObject) => void): void => {
    for (const object of objects) {
      try {
        add(object);
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        const isIdle = carriesNothing(
          object,
          object.kind === 'transformer' ? transformers.read(object).windings.length : 2,
        );
        if (isIdle) log.leaveOut('disabled or empty element[s]', subjectOf(object));
        else log.refuse(error.what, subjectOf(object), error.message);
        isWhole &&= isIdle;
      }
    }
  };
  const eachInService = (kind: string, add: (object: DssObject) => void): void =>
    each(all(kind), (object) => {
      if (isSwitchedOut(object)) log.leaveOut('disabled or empty element[s]', subjectOf(object));
      else if (object.opened.size === 0) add(object);
      else throw partlyOpen();
    });
  const shapes = new Shapes(draft);
  const inverters = new InverterReader(draft, shapes);
  const [loads, capacitors] = [new Replay(loadRules(shapes)), new Replay(CAPACITOR_RULES)];
  const controls = new Map(
    all('regcontrol').map((control) => [regulatedTransformerOf(script.model, control), control]),
  );
  const transformer = (object: DssObject): void => {
    const [data, control] = [transformers.read(object), controls.get(object)];
    addTransformer(draft, object, data, control && regulationOf(draft, control, data));
  };
  const reactors: DssObject[] = [];
  const sources = new SourceReader(draft);
  eachInService('vsource', (object) => sources.add(object));
  each(sources.firstAtEachBus(), (object) => sources.settle(object));
  each(all('reactor'), (object) => addGrounding(draft, object) || reactors.push(object));
  each([...controls.keys()], transformer);
  each(all('capacitor'), (object) => addCapacitor(draft, object, capacitors.of(object)));
  eachInService('pvsystem', (object) => inverters.addPv(object));
  eachInService('storage', (object) => inverters.addStorage(object));
  each(
    all('transformer').filter((object) => !controls.has(object)),
    transformer,
  );
  each(reactors, (object) => addReactor(draft, object));
  each(all('line'), (object) => addLine(draft, object, lines.read(object)));
  eachInService('load', (object) => addLoad(draft, shapes, object, loads.of(object)));
  eachInService('generator', (object) => addGenerator(draft, shapes, object));
  return isWhole;
}

/** Which conductors are open, and which neutrals count as ground. The second changes buses, but no line's values. */
function settleWiring(draft: Draft, lines: LineReader): void {
  const transformers = new TransformerReader();
  for (const object of WIRED_CLASSES.flatMap((kind) => draft.script.model.all(kind))) {
    if (object.opened.size === 0) continue;
    if (object.kind === 'line') settleOpenings(object, lines.read(object).conductors);
    else
      settleOpenings(object, object.kind === 'transformer' ? transformers.read(object).phases : phaseCountOf(object));
  }
  foldNeutrals(draft, lines, transformers);
}

function requireFinite(feeder: Feeder): void {
  const isFinite = (value: unknown): boolean =>
    typeof value === 'number'
      ? Number.isFinite(value)
      : typeof value !== 'object' || Object.values(value ?? {}).every(isFinite);
  const parts: unknown[] = Object.values(feeder).flat();
  const broken = parts.find((part) => !isFinite(part)) as Located | undefined;
  if (broken) throw new ImportError('These values lead to a number that is infinite or undefined.', broken.place);
}

// Follows a script's commands, to the circuit as it stands at the end. Nothing is solved, written or run.
import { dirname } from 'node:path';
import type { Place } from '../../network/place.js';
import { decodeText } from '../decode.js';
import type { SourceFile } from '../import/importer.js';
import { ImportError, shown, tooLarge, type ImportLog } from '../import/log.js';
import { isOff, warnOfUnread } from './caveats.js';
import { linesOf, pathOf, unreadable, type ScriptFiles } from './files.js';
import { MissingObject, Model, type DssObject } from './model.js';
import { namePattern } from './name-pattern.js';
import { defaultOptions, setOption } from './options.js';
import { followTapNumber } from './regulators.js';
import { SwitchControls } from './switch-controls.js';
import { operate } from './switches.js';
import { itemsOf, numberOf, plainNumber, positiveOf, wholeOf } from './values.js';
import { CLASSES, COMMANDS, OPTIONS } from './vocabulary.js';
import { wordsOf, type Word } from './words.js';

const MOST_DEPTH = 32;
/** Options that edit every load, and the property that each sets. */
const LOAD_OPTIONS = new Map(Object.entries({ allocationfactors: 'allocationfactor', cfactors: 'cfactor' }));
const DEFAULT_SHAPE = 'default';
const DEFAULT_DAY =
  '.677 .6256 .6087 .5833 .58028 .6025 .657 .7477 .832 .88 .94 .989 .985 .98 .9898 .999 1 .958 .936 .913 .876 .876 .828 .756';

export class Script {
  readonly model: Model;
  readonly switches: SwitchControls;
  options = defaultOptions();
  title?: string;
  /** The load shape that OpenDSS has without its being defined. */
  builtIn?: DssObject;
  readonly coordinates = new Map<string, { x: number; y: number }>();
  /** From SetkVBase, line to line. */
  readonly statedBases = new Map<string, number>();
  /** The commands since the last Clear that cannot be followed. */
  refused: Word[] = [];
  private active?: DssObject;
  /** What the active object was just made like. OpenDSS goes on with that one. */
  private original?: DssObject;
  /** From `Set Class`, until another object is named. */
  private activeKind?: string;
  private folder = '.';
  private readonly running: string[] = [];
  private readonly variables = new Map<string, Word>();

  constructor(
    readonly files: ScriptFiles,
    private readonly log: ImportLog,
  ) {
    this.model = new Model(log, (object, word) => {
      if (object.kind === 'regcontrol' && word.name === 'tapnum') followTapNumber(this.model, object, word);
      this.switches.follow(object, word);
    });
    this.switches = new SwitchControls(this.model, log);
  }

  run({ path, bytes }: SourceFile): void {
    this.running.push(path);
    this.folder = dirname(path);
    let inComment = false;
    linesOf(decodeText(bytes).replace(/\cZ\s*$/, '')).forEach((text, index) => {
      inComment ||= text.trimStart().startsWith('/*');
      const words = inComment ? [] : wordsOf(text, path, index + 1);
      if (inComment && text.includes('*/')) inComment = false;
      if (words.length === 0) return;
      this.model.spend(1, words[0].place);
      this.follow(words.map((word) => this.substituted(word)));
    });
    this.running.pop();
  }

  private substituted(word: Word): Word {
    if (!word.text.startsWith('@')) return word;
    const [name] = word.text.split(/[.^]/);
    const value = this.variables.get(name.toLowerCase());
    if (!value) return word;
    this.model.spend(value.text.length >> 4, word.place);
    return { ...word, text: value.text + word.text.slice(name.length), isQuoted: value.isQuoted };
  }

  private follow([first, ...rest]: Word[]): void {
    if (first.name !== undefined && first.name.toLowerCase() !== 'command') return this.editByPath(first, rest);
    const command = COMMANDS.complete(first.text);
    const { place } = first;
    const subject = (): Word => {
      if (rest.length === 0) throw new ImportError(`${shown(first.text)} needs a name after it.`, place);
      return rest[0];
    };
    switch (command) {
      case undefined:
        throw new ImportError(`${shown(first.text)} is not a command of OpenDSS.`, place);
      case 'new':
        return this.define(subject(), rest.slice(1), { ...place, endColumn: subject().place.endColumn });
      case 'edit':
        return this.edit(this.objectNamed(subject()), rest.slice(1));
      case 'more':
      case 'm':
      case '~':
        return this.goOn(rest, place);
      case 'select':
        return this.edit(this.objectNamed(subject()), []);
      case 'batchedit':
        return this.batchEdit(subject(), rest.slice(1));
      case 'enable':
      case 'disable':
        return this.enable(subject(), command === 'enable');
      case 'open':
      case 'close':
        return this.operate(this.objectNamed(subject()), rest.slice(1), command === 'open');
      case 'redirect':
      case 'compile':
        return this.redirect(subject(), command === 'compile');
      case 'set':
        return rest.forEach((word) => this.set(word));
      case 'solve':
      case 'solveall':
        rest.forEach((word) => this.set(word));
        if (this.options.controlsRun) this.switches.carryOutOrders();
        return this.model.build(place);
      case 'buildy':
        return this.model.build(place);
      case 'reset':
        if (rest.length === 0 || /^c/i.test(rest[0].text)) this.switches.reset();
        return;
      case 'clear':
      case 'clearall':
        return this.clear();
      case 'cd':
        this.folder = pathOf(this.folder, subject().text);
        return;
      case 'var':
        return rest.forEach((word) => word.name && this.variables.set(word.name.toLowerCase(), word));
      case 'buscoords':
      case 'latlongcoords':
        return this.readCoordinates(subject(), command === 'latlongcoords');
      case 'setbusxy':
      case 'setkvbase':
        return this.describeBus(subject(), rest.slice(1), command === 'setbusxy');
      case 'calcvoltagebases':
        this.model.build(place);
        return this.statedBases.clear();
      default:
        return this.passOver(command, first);
    }
  }

  private passOver(name: string, word: Word): void {
    const [treatment, subject] = [COMMANDS.treatments.get(name), { name, place: word.place }];
    if (treatment === 'refused') this.refused.push(word);
    else if (treatment === 'inert') this.log.leaveOut('command[s] for reports, plots and the like', subject);
    else warnOfUnread(this.log, treatment, 'command[s] that step through a solution or its objects', subject);
  }

  private clear(): void {
    this.model.clear();
    this.switches.clear();
    this.coordinates.clear();
    this.statedBases.clear();
    this.options = defaultOptions(this.options);
    this.refused = [];
    this.title = this.active = this.activeKind = undefined;
  }

  private activeObject(place: Place): DssObject {
    if (!this.active) throw new MissingObject('There is no object here for this line to go on with.', place);
    return this.active;
  }

  /** `Class.name`, or a name in the class of the latest object. */
  private split({ text, place }: Word): [kind: string, name: string] {
    const dot = text.indexOf('.');
    const kind = dot < 0 ? (this.activeKind ?? this.activeObject(place).kind) : text.slice(0, dot).toLowerCase();
    if (kind === 'circuit' || CLASSES.has(kind)) return [kind, text.slice(dot + 1)];
    throw new ImportError(`${shown(kind)} is not a class of OpenDSS.`, place);
  }

  private objectNamed(word: Word): DssObject {
    const [kind, name] = this.split(word);
    return kind === 'circuit'
      ? this.model.get('vsource', 'source', word.place)
      : this.model.get(kind, name, word.place);
  }

  /** A circuit's values by position begin after its bus. */
  private define(word: Word, words: readonly Word[], place: Place): void {
    const bus = this.split(word)[0] === 'circuit' ? [{ ...word, name: 'bus1', text: 'sourcebus' }] : [];
    this.edit(this.create(word, place), [...bus, ...words]);
  }

  private create(word: Word, place: Place): DssObject {
    const [kind, name] = this.split(word);
    if (name.trim() === '') throw new ImportError(`The new ${kind} needs a name.`, place);
    if (kind === 'circuit') {
      if (this.title !== undefined) throw new ImportError('A second circuit needs a Clear before it.', place);
      this.title = name;
      if (!this.model.find('loadshape', DEFAULT_SHAPE)) {
        const mult = { name: 'mult', text: DEFAULT_DAY, isQuoted: true, place };
        this.builtIn = this.model.create('loadshape', DEFAULT_SHAPE, place);
        this.model.edit(this.builtIn, [{ ...mult, name: 'npts', text: '24' }, mult], '');
      }
      return this.model.create('vsource', 'source', place);
    }
    const known = this.model.find(kind, name);
    if (known && known !== this.builtIn) {
      const subject = { name: `${kind}.${known.name}`, place };
      if (this.options.allowsDuplicates)
        throw new ImportError(`A second ${shown(subject.name)} needs its own name.`, place);
      this.log.warn('object[s] defined twice', subject, 'As in OpenDSS, the later definition edits the earlier one.');
      return known;
    }
    const object = this.model.create(kind, name.trim(), place);
    if (kind === 'line' && this.options.earthModel) this.model.assign(object, 'earthmodel', this.options.earthModel);
    return object;
  }

  private edit(object: DssObject, words: readonly Word[]): void {
    this.active = object;
    this.activeKind = undefined;
    this.original = this.model.edit(object, words, this.folder);
  }

  private goOn(words: readonly Word[], place: Place): void {
    const [object, { original }] = [this.activeObject(place), this];
    if (original && original.kind === object.kind) {
      const why = 'As in OpenDSS, they edit the original and not the copy. To mend that, join them to the line before.';
      this.log.warn('continuation[s] after like=', { name: `${original.kind}.${original.name}`, place }, why);
      this.edit(original, words);
    } else this.edit(object, words);
  }

  /** `Class.name.property=value`, where the class, or the class and the name, may be left out. */
  private editByPath(first: Word, rest: readonly Word[]): void {
    const path = first.name ?? '';
    const dot = path.lastIndexOf('.');
    const object = dot < 0 ? this.activeObject(first.place) : this.objectNamed({ ...first, text: path.slice(0, dot) });
    this.edit(object, [{ ...first, name: path.slice(dot + 1) }, ...rest]);
  }

  private batchEdit(word: Word, words: readonly Word[]): void {
    const [kind, source] = this.split(word);
    const matches = namePattern(source, word);
    const objects = this.model.all(kind);
    this.model.spend(objects.length, word.place);
    for (const object of objects) if (matches(object.name)) this.edit(object, words);
  }

  private enable(word: Word, isOn: boolean): void {
    const [kind, name] = this.split(word);
    for (const object of name === '*' ? this.model.all(kind) : [this.objectNamed(word)]) {
      this.edit(object, [{ ...word, name: 'enabled', text: String(isOn) }]);
    }
  }

  private operate(object: DssObject, words: readonly Word[], opens: boolean): void {
    const [terminal = 1, conductor = 0] = words.map((word) => wholeOf(word, 0, 99));
    this.model.spend(object.opened.size >> 4, object.place);
    operate(object, Math.max(1, terminal), conductor, opens);
    this.active = object;
  }

  private redirect({ text, place }: Word, staysThere: boolean): void {
    const { folder, files, running } = this;
    const file = files.find(folder, text, place) ?? files.find(folder, `${text}.dss`, place);
    if (!file) throw unreadable(folder, text, place);
    if (running.includes(file.path)) throw new ImportError(`${shown(text)} redirects back to itself.`, place);
    if (running.length > MOST_DEPTH) throw tooLarge('levels of Redirect', MOST_DEPTH, place);
    this.run(file);
    if (!staysThere) this.folder = folder;
  }

  private set(word: Word): void {
    const name = OPTIONS.complete(word.name ?? '');
    const property = LOAD_OPTIONS.get(name ?? '');
    if (property) for (const load of this.model.all('load')) this.model.edit(load, [{ ...word, name: property }], '');
    else if (name === 'datapath') this.setDataPath(word);
    else if (name === 'object' || name === 'element') this.active = this.objectNamed(word);
    else if (name === 'class' || name === 'type') this.activeKind = word.text.toLowerCase();
    else if (!setOption(this.options, name, word)) this.passOverOption(name, word);
    if (name === 'mode') this.switches.reset();
  }

  private passOverOption(name: string | undefined, word: Word): void {
    const treatment = word.name === undefined ? 'inert' : OPTIONS.treatments.get(name ?? '');
    const subject = { name: word.name, place: word.place };
    if (treatment === undefined) this.log.warn('option[s] that OpenDSS does not have', subject, 'Left out.');
    else if (treatment === 'inert' || isOff(word)) {
      this.log.leaveOut("option[s] for OpenDSS's solver and reports", subject);
    } else warnOfUnread(this.log, treatment, `option[s] '${name}'`, { place: word.place });
  }

  /** A folder on the author's own drive is most likely the script's. */
  private setDataPath({ text }: Word): void {
    if (!/^[a-z]:/i.test(text) || /^[a-z]:/i.test(this.folder)) this.folder = pathOf(this.folder, text);
  }

  private readCoordinates({ text, place }: Word, isLatitudeFirst: boolean): void {
    const file = this.files.find(this.folder, text, place);
    if (!file) return this.log.warn('file[s] of coordinates that cannot be read', { name: text, place }, 'Left out.');
    linesOf(decodeText(file.bytes)).forEach((line, index) => {
      const [bus, ...cells] = itemsOf(line.replace(/(!|\/\/).*/, ''));
      const [first, second] = cells.map(plainNumber);
      if (Number.isFinite(first + second)) {
        this.coordinates.set(bus.toLowerCase(), isLatitudeFirst ? { x: second, y: first } : { x: first, y: second });
      } else if (bus !== undefined) {
        const row = { file: file.path, line: index + 1, column: 1, endLine: index + 1, endColumn: line.length + 1 };
        this.log.leaveOut('row[s] of coordinates without two numbers', { place: row });
      }
    });
  }

  private describeBus(bus: Word, words: readonly Word[], isPosition: boolean): void {
    if (words.length < (isPosition ? 2 : 1)) throw new ImportError('A value is missing after the bus.', bus.place);
    const name = bus.text.toLowerCase();
    if (isPosition) {
      const [x, y] = (words[0].name?.toLowerCase() === 'y' ? words.toReversed() : words).map(numberOf);
      this.coordinates.set(name, { x, y });
    } else this.statedBases.set(name, positiveOf(words[0]) * (/^kvln/i.test(words[0].name ?? '') ? Math.sqrt(3) : 1));
  }
}

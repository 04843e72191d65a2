// Which kind of name a statement gives, and what each cross-reference of the grammar may mean.
import type { PropertySpec } from '../network/schema/property.js';
import { TARGETS, type Target, type TargetName } from '../network/schema/targets.js';
import { STUDY_FIELDS } from '../network/study/list.js';
import type { Statement } from './generated/ast.js';

export type NameKind = 'bus' | Target['kind'];

const BY_TYPE: Partial<Record<string, TargetName>> = { Profile: 'profile', Conductor: 'conductor' };

const CONTROLLED: Partial<Record<string, TargetName>> = {
  regcontrol: 'tap changer',
  capcontrol: 'capacitor',
  invcontrol: 'inverter',
};

export function kindNamedBy({ $type }: Statement): NameKind {
  if ($type === 'Source' || $type === 'Bus') return 'bus';
  return targetOfType($type).kind;
}

/** That of a property's value. */
export function targetOf(spec: PropertySpec | undefined): Target | undefined {
  return spec?.type === 'name' && Object.hasOwn(TARGETS, spec.of) ? TARGETS[spec.of as TargetName] : undefined;
}

/** That of a cross-reference before a statement's properties: the grammar's type, unless the statement narrows it. */
export function targetIn(statement: Statement, refersTo: string): Target {
  const keyword = statement.keyword.toLowerCase();
  if (statement.$type === 'Control') return TARGETS[CONTROLLED[keyword] ?? 'branch or device'];
  const subject = 'subject' in statement ? statement.subject?.toLowerCase() : undefined;
  const names = STUDY_FIELDS.find(
    (field) => field.keyword === keyword && (field.subject ?? subject) === subject,
  )?.names;
  return names ? TARGETS[names] : targetOfType(refersTo);
}

function targetOfType(type: string): Target {
  return TARGETS[BY_TYPE[type] ?? 'branch or device'];
}

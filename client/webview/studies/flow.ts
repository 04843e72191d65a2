import { hasControls } from '../../../server/src/network/sensing.js';
import { flowWords, NO_FLOW, type FlowDigest } from '../../../server/src/present/flow.js';
import { findingsOfPeriods } from '../../../server/src/present/summary.js';
import { STATUSES } from '../../../server/src/present/verdict.js';
import type { Solved } from '../../shared/protocol.js';
import { diagramView } from '../diagram/view.js';
import type { StudyView } from '../study-view.js';
import { shortened } from '../ui/format.js';
import { causeSection } from '../views/causes.js';
import { horizonView } from '../views/horizon.js';
import { outputsView } from '../views/moves.js';
import { settingsView } from '../views/settings.js';
import { studyVerdict, verdictView } from '../views/verdict.js';
import { voltageProfileView } from '../views/voltage-profile.js';

function isBaseline({ feeder, result, options }: Solved<FlowDigest>): boolean {
  const isSet = options !== undefined && 'settings' in options;
  return !isSet && (result.controlsRan ?? !hasControls(feeder));
}

export const view: StudyView<FlowDigest> = {
  title: 'Power flow',
  again: 'Run again',
  ownTerms: () => ({ objective: 'None. A power flow sets nothing, and only checks the limits.' }),
  answerOf({ periods, diagnostics }) {
    if (periods.length === 0) return undefined;
    const meetsLimits = periods.every(({ broken }) => broken === 0);
    return {
      ...{ status: meetsLimits ? 'feasible' : 'violated', objective: null, periods, seconds: 0, diagnostics },
      ...{ proof: null, method: 'search', bound: null, gap: null, iterations: [], present: null },
    };
  },
  roleOf: (solved) => ({ name: solved.result.controlsRan ? 'At rest' : 'Set', isBaseline: isBaseline(solved) }),
  findings: ({ feeder, result }) => findingsOfPeriods(feeder, result.periods),
  formats: () => ['html'],
  downloads: {},
  draw({ session, solved: { result }, problems }) {
    if (result.periods.length === 0) return [verdictView({ kind: 'failed', message: NO_FLOW }), problems];
    const { figures, limits, keepsLimits, controls } = flowWords(session.feeder, result, shortened);
    const held = keepsLimits ? ({ tone: 'good', badge: 'Limits hold' } as const) : undefined;
    const { tone, badge } =
      held ?? (result.causes.length > 0 ? STATUSES.violated : { tone: 'open' as const, badge: 'Past a limit' });
    return [
      studyVerdict({ tone, badge, headline: badge, answer: limits, details: figures, proof: controls }),
      causeSection(session, 'What breaks', 'broken', result.causes),
      horizonView(session),
      settingsView(session),
      outputsView(session),
      problems,
      diagramView(session),
      voltageProfileView(session),
    ];
  },
};

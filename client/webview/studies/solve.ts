import { csvReport } from '../../../server/src/present/csv.js';
import { formulaOf } from '../../../server/src/present/curtailment.js';
import { periodsShown, type Digest } from '../../../server/src/present/digest.js';
import { jsonReport } from '../../../server/src/present/json.js';
import { findingsOfPeriods, textFigure, type Figure } from '../../../server/src/present/summary.js';
import { STATUSES } from '../../../server/src/present/verdict.js';
import { diagramView } from '../diagram/view.js';
import type { StudyView } from '../study-view.js';
import { appraisalView } from '../views/appraisal.js';
import { cardsView } from '../views/cards.js';
import { allowedView, causesView } from '../views/causes.js';
import { ComparisonView } from '../views/comparison.js';
import { horizonView } from '../views/horizon.js';
import { methodView } from '../views/method.js';
import { outputsView } from '../views/moves.js';
import { settingsView } from '../views/settings.js';
import { solvedVerdict } from '../views/verdict.js';
import { voltageProfileView } from '../views/voltage-profile.js';

export const view: StudyView<Digest> = {
  title: 'Optimization',
  again: 'Optimize again',
  answerOf: (result) => result,
  findings({ feeder, result }) {
    const { figures, details } = findingsOfPeriods(feeder, periodsShown(result));
    const [formula, value] = [formulaOf(feeder.objective), result.nearest?.objective ?? result.objective];
    const isOwnFigure = value !== null && formula !== 'losses' && formula !== 'demand';
    const objective: Figure[] = isOwnFigure ? [{ label: formula, kind: 'amount', value }] : [];
    return { figures: [textFigure('Status', STATUSES[result.status].badge), ...objective, ...figures], details };
  },
  formats: ({ answer, feeder }) => [
    'html',
    'csv',
    'json',
    ...(answer && (feeder.system === 'unbalanced' || feeder.importedFiles?.some((file) => /\.dss$/i.test(file)))
      ? ['dss']
      : []),
  ],
  downloads: { csv: csvReport, json: jsonReport },
  draw({ session, solved, problems }) {
    const { result } = solved;
    const [horizon, settings, diagram] = [horizonView(session), settingsView(session), diagramView(session)];
    return [
      solvedVerdict(session, solved),
      cardsView(session, result),
      causesView(session, result),
      allowedView(session, result),
      // The verdict and the causes say in short what the problems say at length, so the settings come before those.
      ...(session.answer
        ? [horizon, settings, outputsView(session), problems, diagram]
        : [problems, diagram, settings, horizon]),
      appraisalView(session, solved),
      voltageProfileView(session),
    ];
  },
  drawMethod({ session, solved, listen }) {
    const comparison = new ComparisonView(session, solved.comparison);
    listen((message) => message.type === 'comparison' && comparison.update(message.comparison));
    return methodView(session, solved.result, comparison.node);
  },
};

import { csvReport } from '../../../server/src/present/csv.js';
import type { Digest } from '../../../server/src/present/digest.js';
import { jsonReport } from '../../../server/src/present/json.js';
import { diagramView } from '../diagram/view.js';
import type { StudyView } from '../study-view.js';
import { appraisalView } from '../views/appraisal.js';
import { cardsView } from '../views/cards.js';
import { allowedView, causesView } from '../views/causes.js';
import { ComparisonView } from '../views/comparison.js';
import { horizonView } from '../views/horizon.js';
import { methodView } from '../views/method.js';
import { settingsView } from '../views/settings.js';
import { solvedVerdict } from '../views/verdict.js';
import { voltageProfileView } from '../views/voltage-profile.js';

export const view: StudyView<Digest> = {
  again: 'Optimize again',
  answerOf: (result) => result,
  formats: ({ answer, feeder }) => [
    'html',
    'csv',
    'json',
    ...(answer && (feeder.system === 'unbalanced' || feeder.importedFiles?.some((file) => /\.dss$/i.test(file)))
      ? ['dss']
      : []),
  ],
  downloads: { csv: csvReport, json: jsonReport },
  draw({ session, solved, problems, listen }) {
    const { result } = solved;
    const comparison = new ComparisonView(session, solved.comparison);
    listen((message) => message.type === 'comparison' && comparison.update(message.comparison));
    const [horizon, settings, diagram] = [horizonView(session), settingsView(session), diagramView(session)];
    const usual = session.answer ? [horizon, settings, diagram] : [diagram, settings, horizon];
    return [
      solvedVerdict(session, solved),
      cardsView(session, result),
      causesView(session, result),
      allowedView(session, result),
      // The causes say in short what the problems say at length, so the settings come before those.
      ...((result.nearest ?? result.allowed) ? [horizon, settings, problems, diagram] : [problems, ...usual]),
      appraisalView(session, solved),
      voltageProfileView(session),
      methodView(session, result, comparison.node),
    ];
  },
};

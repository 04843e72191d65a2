import { sheetCsv } from '../../../server/src/present/tuning/csv.js';
import type { TuneDigest } from '../../../server/src/present/tuning/digest.js';
import { levelsText, tuningFindings } from '../../../server/src/present/tuning/findings.js';
import { obstacleLines, tuningVerdict } from '../../../server/src/present/tuning/verdict.js';
import { diagramView } from '../diagram/view.js';
import type { StudyView } from '../study-view.js';
import { element, section } from '../ui/dom.js';
import { unbroken } from '../ui/format.js';
import { loadCurvesView } from '../views/horizon.js';
import { beforeAndAfterView } from '../views/tuning/before-and-after.js';
import { sheetView } from '../views/tuning/sheet.js';
import { sideBySideView } from '../views/tuning/side-by-side.js';
import { studyVerdict } from '../views/verdict.js';
import { voltageProfileView } from '../views/voltage-profile.js';

export const view: StudyView<TuneDigest> = {
  title: 'Tuning',
  ownTerms: (result) => ({ periods: levelsText(result) }),
  again: 'Tune again',
  // The levels of a range of load are no periods of the feeder that the page has.
  answerOf: ({ levels, status, objective, periods, nearest, seconds, diagnostics }) =>
    levels
      ? undefined
      : {
          ...{ status, objective, periods, seconds, diagnostics },
          ...{ proof: null, method: 'search', bound: null, gap: null, iterations: [], present: null },
          ...(nearest && { nearest: { ...nearest, causes: [] } }),
        },
  findings: ({ feeder, result }) => tuningFindings(feeder, result),
  formats: () => ['html', 'csv', 'dss'],
  downloads: { csv: sheetCsv },
  draw({ session, solved, problems }) {
    const { feeder } = session;
    const { result } = solved;
    const verdict = tuningVerdict(feeder, result, solved);
    const obstacles = obstacleLines(feeder, result).map((line) => element('li', {}, unbroken(line)));
    const summary = studyVerdict(verdict);
    const inTheWay =
      obstacles.length > 1 && section('What stands in the way', [element('ol', { class: 'obstacles' }, obstacles)]);
    for (const node of [summary, inTheWay, problems]) if (node instanceof Element) node.classList.add('printed');
    return [
      summary,
      sheetView(session, result),
      sideBySideView(feeder, result),
      inTheWay,
      problems,
      beforeAndAfterView(session, result),
      loadCurvesView(session),
      ...(session.answer ? [diagramView(session), voltageProfileView(session)] : []),
    ];
  },
};

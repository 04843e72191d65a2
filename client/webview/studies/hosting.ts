import { longitudesAndLatitudes } from '../../../server/src/network/geography.js';
import { hostingCsv, hostingGeoJson } from '../../../server/src/present/hosting/files.js';
import { hostingFindings } from '../../../server/src/present/hosting/findings.js';
import type { HostingResult } from '../../../server/src/studies/hosting/types.js';
import { diagramView } from '../diagram/view.js';
import type { StudyView } from '../study-view.js';
import { CapacityMap } from '../views/hosting/capacity-map.js';
import { capacityCharts } from '../views/hosting/charts.js';
import { capacityTable, selectionView, summaryView } from '../views/hosting/summary.js';
import { loadCurvesView } from '../views/horizon.js';
import { verdictView } from '../views/verdict.js';
import { voltageProfileView } from '../views/voltage-profile.js';

export const view: StudyView<HostingResult> = {
  title: 'Hosting capacity',
  ownTerms: () => ({ objective: 'The largest size at each bus that keeps the limits.' }),
  again: 'Find the capacity again',
  findings: ({ result }) => hostingFindings(result),
  formats: ({ feeder }) => ['html', 'csv', ...(longitudesAndLatitudes(feeder) ? ['geojson'] : [])],
  downloads: { csv: hostingCsv, geojson: hostingGeoJson },
  draw({ session, solved, problems }) {
    const { result } = solved;
    if (result.status === 'unsolved') {
      return [verdictView({ kind: 'failed', message: 'The feeder has no power flow as it is.' }), problems];
    }
    const map = new CapacityMap(session, result);
    if (map.answers.size === 0) return [summaryView(map, solved), problems];
    map.open();
    return [
      summaryView(map, solved),
      diagramView(session),
      selectionView(map),
      voltageProfileView(session),
      capacityCharts(map),
      capacityTable(map),
      problems,
      loadCurvesView(session),
    ];
  },
};

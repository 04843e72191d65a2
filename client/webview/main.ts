import type { Report } from '../../server/src/present/report.js';
import type { StudyName } from '../../server/src/studies/registry.js';
import type { HostMessage } from '../shared/protocol.js';
import { editorHost, reportHost } from './host.js';
import { Page } from './page.js';
import { followPrinting } from './ui/paper.js';
import './style.css';

followPrinting();

const data = document.getElementById('report')?.textContent;
if (data) {
  const report = JSON.parse(data) as Report & { study: StudyName };
  const { name, study, pinned, ...solved } = report;
  new Page(document.body, reportHost(report)).receive({
    type: 'state',
    state: { source: { name, path: name }, study, pinned, outcome: { kind: 'solved', ...solved } },
  });
} else {
  const host = editorHost();
  const page = new Page(document.body, host);
  window.addEventListener('message', (event: MessageEvent<HostMessage>) => page.receive(event.data));
  host.send({ type: 'ready' });
}

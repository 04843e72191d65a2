import type { Report } from '../../server/src/present/digest.js';
import type { HostMessage } from '../shared/protocol.js';
import { editorHost, reportHost } from './host.js';
import { Page } from './page.js';
import './style.css';

const data = document.getElementById('report')?.textContent;
if (data) {
  const report = JSON.parse(data) as Report;
  const { name, ...solved } = report;
  new Page(document.body, reportHost(report)).receive({
    type: 'state',
    state: { source: { name, path: name }, outcome: { kind: 'solved', cancelled: false, ...solved } },
  });
} else {
  const host = editorHost();
  const page = new Page(document.body, host);
  window.addEventListener('message', (event: MessageEvent<HostMessage>) => page.receive(event.data));
  host.send({ type: 'ready' });
}

import type { HostMessage, PageMessage } from '../shared/protocol.js';
import { Page } from './page.js';
import './style.css';

declare function acquireVsCodeApi(): { postMessage: (message: PageMessage) => void };

const host = acquireVsCodeApi();
const page = new Page(document.body, (message) => host.postMessage(message));
window.addEventListener('message', (event: MessageEvent<HostMessage>) => page.receive(event.data));
host.postMessage({ type: 'ready' });

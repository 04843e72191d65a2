// Where the page runs: in a VS Code webview, or alone as a report.
import type { Settings } from '../../server/src/engine/core/result.js';
import { exportName, type Diagnosed, type Report } from '../../server/src/present/report.js';
import type { Bookmark, PageMessage } from '../shared/protocol.js';
import type { LayoutName } from './diagram/layouts.js';
import type { Measure } from './diagram/shading.js';
import type { Target } from './model/topology.js';
import { viewOf } from './study-view.js';
import { element } from './ui/dom.js';
import type { Order } from './ui/table.js';

/** The reader's place in the page. It outlives a reload of the window, and a preview's redrawing. */
export interface ViewState {
  bookmark?: Bookmark;
  /** Counted from 0. */
  period?: number;
  /** The settings of a what-if. */
  trial?: Settings;
  selected?: { list: Target['list']; name: string };
  measure?: Measure;
  /** The reader has picked `measure` over the study's own. */
  hidesOverlay?: boolean;
  /** What the reader has picked in the study's own view. */
  choices?: Record<string, string>;
  /** Where the reader has picked one. */
  voltageUnit?: 'pu' | 'V';
  layout?: LayoutName;
  /** The one phase that the profile shows. */
  phase?: string;
  showsPresent?: boolean;
  zoom?: { k: number; x: number; y: number };
  table?: 'Buses' | 'Branches';
  orders?: Partial<Record<'Buses' | 'Branches', Order>>;
  scrollY?: number;
}

export interface Host {
  /** Whether there is a text to go to and a solver to run. */
  hasEditor: boolean;
  send: (message: PageMessage) => void;
  kept: ViewState;
  keep: (view: ViewState) => void;
}

declare function acquireVsCodeApi(): {
  postMessage: (message: PageMessage) => void;
  getState: () => ViewState | undefined;
  setState: (view: ViewState) => void;
};

export function editorHost(): Host {
  const api = acquireVsCodeApi();
  return {
    hasEditor: true,
    send: (message) => api.postMessage(message),
    kept: api.getState() ?? {},
    keep: (view) => api.setState(view),
  };
}

export function reportHost(report: Report<Diagnosed>): Host {
  const send = (message: PageMessage): void => {
    if (message.type === 'print') print();
    if (message.type !== 'export') return;
    const href = URL.createObjectURL(new Blob([...viewOf(report.study).downloads[message.format](report)]));
    element('a', { href, download: exportName(report, message.format) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return { hasEditor: false, send, kept: {}, keep: () => undefined };
}

import type { FlowResult } from '../../engine/core/result.js';
import type { FlowDigest } from '../../present/flow.js';
import { HTML_FILE, type StudyKind } from '../study-kind.js';
import { CONTROLS_OPTION, SETTINGS_OPTION } from './options.js';
import type { FlowOptions } from './types.js';

export const FLOW: StudyKind<FlowOptions, FlowResult, FlowDigest> = {
  command: {
    summary: 'run the AC power flow',
    description: 'Runs the AC power flow at the present settings. Broken limits are listed, and are not a failure.',
    files: 'the feeder',
    takesOneFile: true,
    examples: [
      '69-node.feeder',
      '69-node.feeder --set T1=8 --set T2=-3',
      '69-node.feeder --all',
      'Master.dss --controls --html today.html',
    ],
  },
  options: { settings: SETTINGS_OPTION, controls: CONTROLS_OPTION },
  isBrief: true,
  run: async () => (await import('./run.js')).flow,
  unread: () => ({ periods: [], diagnostics: [] }),
  ending: ({ periods }) => (periods.length > 0 ? 'done' : 'noAnswer'),
  text: async () => (await import('./text.js')).flowReport,
  digest: async () => (await import('../../present/flow.js')).digestFlow,
  files: { html: HTML_FILE },
};

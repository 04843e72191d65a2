import type { FlowResult } from '../../engine/core/result.js';
import { runFlow, SettingError } from '../../engine/run-flow.js';
import { OptionError } from '../options.js';
import type { Run } from '../study-kind.js';
import type { FlowOptions } from './types.js';

export const flow: Run<FlowOptions, FlowResult> = (feeder, { settings, controls }) => {
  const { periods } = feeder.horizon;
  if (Array.isArray(settings) && settings.length !== periods) {
    const message = `A list of settings must have one for each period: ${periods}, not ${settings.length}.`;
    throw new OptionError(message, 'settings');
  }
  try {
    return runFlow(feeder, settings, controls);
  } catch (error) {
    throw error instanceof SettingError ? new OptionError(error.message, 'settings') : error;
  }
};

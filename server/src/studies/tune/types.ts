export type { ControlSettings, TuneOptions, TuneResult } from '../../engine/tune/result.js';

import { installSystemPackages } from '../workbench/harness/install.mjs';

export const setup = () => installSystemPackages(false);

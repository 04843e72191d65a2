import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { root } from './install.mjs';
import { Workbench } from './workbench.mjs';

/** Starts one workbench for the tests of a file. A failed test leaves a picture in .cache/screenshots. */
export function useWorkbench(options = {}): () => Workbench {
  let workbench: Workbench;
  beforeAll(async () => {
    workbench = await Workbench.start(options);
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') {
      const path = join(root, '.cache/screenshots', `failed-${task.name.replace(/\W+/g, '-')}.png`);
      await workbench.page.screenshot({ path });
    }
    expect(workbench.pageErrors.splice(0)).toEqual([]);
  });
  afterAll(() => workbench?.stop());
  return () => workbench;
}

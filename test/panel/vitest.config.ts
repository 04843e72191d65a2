import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/panel/*.test.ts'],
    globalSetup: 'test/panel/setup.mjs',
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000 } },
  },
});

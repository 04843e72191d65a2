import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/panel/*.test.ts'],
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000 } },
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These need VS Code or a browser, and have a runner of their own.
    exclude: ['test/workbench/**', 'test/extension/**', 'test/panel/**', '**/node_modules/**'],
    maxWorkers: '100%',
    // No test asserts a time: this only ends one that hangs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

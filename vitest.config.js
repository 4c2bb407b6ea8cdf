import { defineConfig } from 'vitest/config';

const project = (name, test) => ({ test: { name, ...test } });

export default defineConfig({
  test: {
    projects: [
      project('unit', {
        include: ['test/**/*.test.{js,ts}'],
        exclude: ['test/kernel/**', 'test/browser/**', 'test/bench/**', 'test/package/**'],
        testTimeout: 60_000,
      }),
      project('browser', { include: ['test/browser/**/*.test.{js,ts}'], testTimeout: 60_000 }),
      project('release', {
        include: ['test/package/**/*.test.js'],
        testTimeout: 600_000,
        hookTimeout: 600_000,
      }),
    ],
  },
});

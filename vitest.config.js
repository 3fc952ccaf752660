import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Many tests start compilers and child processes; the limit only has to catch a hang.
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { quickOptions } from './test/support/quick/options.js';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^rtlc$/, replacement: source('index.ts') },
      { find: /^rtlc\/lib$/, replacement: source('lib/index.ts') },
      { find: /^rtlc\/testing$/, replacement: source('verify/testing.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    ...(mode === 'quick' && quickOptions()),
  },
}));

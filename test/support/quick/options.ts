/**
 * Vitest's options for `npm run test:quick`, which needs no build and starts no program. Every test is part of this run,
 * unless `selection.ts` leaves it out or it tries to start a program (see `setup.ts`).
 */
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { TestUserConfig } from 'vitest/node';
import { needsFullRun } from './selection.js';

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function excludedFiles(): string[] {
  return readdirSync(pathOf('../..'), { recursive: true, encoding: 'utf8' })
    .map((name) => `test/${name.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.test.ts') && needsFullRun(readFileSync(pathOf(`../../../${file}`), 'utf8')));
}

export function quickOptions(): TestUserConfig {
  return {
    exclude: excludedFiles(),
    setupFiles: [pathOf('setup.ts')],
    runner: pathOf('runner.ts'),
    // Each worker loads rtlc and the bundled Yosys once, instead of once for each test file.
    isolate: false,
    maxWorkers: 2,
    // V8 then collects garbage less often, and does not optimise WebAssembly that runs only briefly.
    execArgv: ['--max-semi-space-size=64', '--no-wasm-dynamic-tiering', '--no-wasm-tier-up'],
    // `SEEDS` is the number of random designs in the tests that read it.
    env: { RTLC_QUICK_TESTS: '1', PATH: '', SEEDS: process.env.SEEDS ?? '5' },
    // The report names each test that takes longer. Those are the candidates for `slowTests`.
    slowTestThreshold: 2000,
  };
}

import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { runTool } from '../../support/tools.js';

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

test('the type checker refuses the slips in types.ts, and nothing else there', async () => {
  const compiler = path('../../../node_modules/typescript/bin/tsc');
  expect(await runTool(process.execPath, [compiler, '-p', path('tsconfig.json')])).toBe('');
});

import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readDesign } from '../../../index.js';
import { folderWith } from '../../frontends/support.js';
import { hasTool, isQuickRun, runTool } from '../tools.js';
import { isSlow, needsFullRun, slowTests } from './selection.js';

const root = new URL('../../../', import.meta.url);
const sourceOf = (file: string): string => readFileSync(new URL(file, root), 'utf8');

test.each(Object.entries(slowTests))('the slow tests that are listed for %s still exist', (file, parts) => {
  expect(parts.filter((part) => !sourceOf(file).includes(part))).toEqual([]);
});

test('a test is slow if it is listed for its file, or if its name has thousands', () => {
  expect(isSlow('test/random/random.test.ts', 'a wrong pass is caught and named')).toBe(true);
  expect(isSlow('test/new.test.ts', 'a wrong pass is caught and named')).toBe(false);
  expect(isSlow('test/new.test.ts', 'size > a chain of 100,000 operators')).toBe(true);
  expect(isSlow('test/new.test.ts', 'a sum of 128 bits')).toBe(false);
});

test.each([
  ['test/bin/check.test.ts', true],
  ['test/bin/bundle.test.ts', true],
  ['test/package.test.ts', true],
  ['test/random/races.test.ts', true],
  ['test/random/found.test.ts', false],
])('%s needs the full run: %s', (file, needed) => expect(needsFullRun(sourceOf(file))).toBe(needed));

test.runIf(isQuickRun())('the quick run finds no tool, and skips a test that starts a program', async (context) => {
  const skip = vi.spyOn(context, 'skip').mockImplementation((note) => {
    throw new Error(`skipped: ${note}`);
  });
  onTestFinished(() => skip.mockRestore());
  expect(['iverilog', 'yosys', 'make'].filter(hasTool)).toEqual([]);
  const path = folderWith({ 'm.v': 'module m; endmodule' });
  const write = runTool(process.execPath, ['-e', "fs.writeFileSync('started', '')"], path());
  await expect(write).rejects.toThrow('skipped: the quick run does not start');
  expect(existsSync(path('started'))).toBe(false);
  await expect(readDesign(path('m.v'), { yosys: 'yosys' })).rejects.toThrow('does not start yosys');
});

test.skipIf(isQuickRun())('the test of the quick run passes when Vitest starts in that mode', async () => {
  const args = ['run', '--mode', 'quick', '--reporter', 'json', '-t', 'finds no tool', 'quick.test.ts'];
  const report = await runTool(process.execPath, ['node_modules/vitest/vitest.mjs', ...args], fileURLToPath(root));
  expect(JSON.parse(report)).toMatchObject({ numPassedTests: 1, numFailedTests: 0 });
});

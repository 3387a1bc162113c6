/** Runs before each test file of the quick run. It skips the slow tests, and every test that tries to start a program. */
import { beforeEach, TestRunner, vi } from 'vitest';
import { isSlow } from './selection.js';

// This also stops a test that has rtlc itself start a tool, and one that does not call `requireTools`.
vi.mock('node:child_process', async (original) => {
  const refuse = (program: string): never => {
    const reason = `the quick run does not start ${program}`;
    TestRunner.getCurrentTest()?.context.skip(reason);
    throw new Error(reason);
  };
  const starters = ['exec', 'execFile', 'execFileSync', 'execSync', 'fork', 'spawn', 'spawnSync'];
  const replaced = { ...(await original<object>()), ...Object.fromEntries(starters.map((name) => [name, refuse])) };
  return { ...replaced, default: replaced };
});

beforeEach(({ task, skip }) => {
  if (isSlow(task.file.name, task.fullTestName)) skip('too slow for the quick run');
});

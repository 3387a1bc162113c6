import { afterEach, expect, TestRunner, test, vi } from 'vitest';
import { requireTools, runTool } from './tools.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test('a missing tool skips the test, and fails it in a full run in CI', () => {
  const skip = vi.spyOn(TestRunner.getCurrentTest().context, 'skip').mockImplementation((note) => {
    throw new Error(`skipped: ${note}`);
  });
  vi.stubEnv('PATH', '');
  vi.stubEnv('CI', '');
  vi.stubEnv('RTLC_QUICK_TESTS', '');
  expect(() => requireTools('ghdl', 'yosys')).toThrow('skipped: needs ghdl and yosys');
  vi.stubEnv('CI', 'true');
  expect(() => requireTools('ghdl')).toThrow('this test needs ghdl');
  expect(skip).toHaveBeenCalledOnce();
  vi.stubEnv('RTLC_QUICK_TESTS', '1');
  expect(() => requireTools('ghdl')).toThrow('skipped: needs ghdl');
});

test('runTool returns the output, or throws it', async () => {
  expect(await runTool(process.execPath, ['-p', 'process.argv[1]', '$HOME; a'])).toBe('$HOME; a\n');
  const failing = runTool(process.execPath, ['-e', 'console.error("no good"); process.exit(3)']);
  await expect(failing).rejects.toThrow('ended with 3:\nno good');
});

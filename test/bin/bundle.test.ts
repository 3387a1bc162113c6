import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import uart from '../../examples/uart.js';
import { emit } from '../../index.js';
import { folderWith } from '../frontends/support.js';
import { runTool } from '../support/tools.js';

const built = (name) => new URL(`../../dist/bin/${name}`, import.meta.url);

test('V8 takes the bytecode that the build left', async () => {
  const program = `console.log((await import('${built('bundle.js')}')).compileBundle().cachedDataRejected)`;
  expect(await runTool(process.execPath, ['--input-type=module', '--eval', program])).toBe('false\n');
});

test('the bundle writes what the modules write, also where V8 refuses the bytecode', async () => {
  const input = folderWith({ 'uart.json': emit(uart(), 'yosys-json').text })('uart.json');
  const output = (file, ...flags) => runTool(process.execPath, [...flags, fileURLToPath(built(file)), 'opt', input]);
  const expected = await output('main.js');
  expect(expected).toContain('module uart_receiver');
  expect(await output('rtlc.js')).toBe(expected);
  expect(await output('rtlc.js', '--no-lazy')).toBe(expected);
});

test('the built command can be run by itself', async () => {
  expect(await runTool(fileURLToPath(built('rtlc.js')), ['--version'])).toMatch(/^\d+\.\d+/);
});

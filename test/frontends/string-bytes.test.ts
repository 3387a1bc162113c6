import { describe, expect, test } from 'vitest';
import { emit } from '../../index.js';
import { requireTools, runTool } from '../support/tools.js';
import { folderWith, readers, readText } from './support.js';

const box = (body) => `module box #(parameter S = "") (output y); ${body} endmodule\n`;
describe.each(readers)('read by %s', (reader) => {
  const read = (text) => {
    const source = `module top(output y); box #(.S("${text}")) u(y); endmodule\n(* blackbox *) ${box('')}`;
    return readText('top.v', Buffer.from(source, 'latin1'), { reader });
  };

  test.each([
    ['caf\xe9', '636166e9'],
    ['\\303\\251\\377 \\303\\251', 'c3a9ff20c3a9'],
    ['\\200', '80'],
    ['\\357\\277\\275', 'efbfbd'],
  ])('the string parameter %j keeps its bytes, also through JSON', async (text, bytes) => {
    requireTools('iverilog');
    const top = await read(text);
    const stored = await Promise.all(
      ['json', 'yosys-json'].map((format) => readText('top.json', emit(top, format).text)),
    );
    for (const design of [top, ...stored]) {
      const path = folderWith({ 'all.v': emit(design, 'verilog').text + box('initial $display("%h", S);') });
      await runTool('iverilog', ['-o', 'all', 'all.v'], path());
      expect(await runTool('vvp', ['all'], path())).toBe(`${bytes}\n`);
    }
  });

  test('in VHDL it is still a string', async () => {
    expect(emit(await read('caf\\351'), 'vhdl').text).toContain(`S => "caf" & character'val(233) & ""`);
  });
});

/** How `readDesign` chooses a reader, and what it checks before it calls that reader. */
import { expect, test } from 'vitest';
import { readDesign } from '../../index.js';
import { failureOf, folderWith } from './support.js';

const verilog = 'module m (output y); assign y = 1; endmodule';
const json = JSON.stringify({ creator: verilog, modules: { m: {} } });

const path = folderWith({
  'a.ts': '',
  'b.MJS': '',
  'm.v': verilog,
  'm.json': json,
  'json.svh': json,
  'verilog.json': verilog,
  'verilog.txt': verilog,
  'json.txt': `// a comment\n${json}`,
  'rtlil.txt': '# endmodule\nmodule \\m\nend\n',
});

async function refusalOf(names: string[], options = {}): Promise<string> {
  const { message } = await failureOf(readDesign(names.map(path), options));
  return message.replaceAll(`${path()}/`, '');
}

test.each([
  ['b.MJS', 'a generator'],
  ['json.svh', 'Verilog'],
  ['verilog.json', 'JSON'],
  ['verilog.txt', 'Verilog'],
  ['json.txt', 'JSON'],
])('%s is taken for %s, which cannot be read beside a generator', async (name, kind) => {
  expect(await refusalOf(['a.ts', name])).toBe(
    `\`a.ts\` (a generator) and \`${name}\` (${kind}) cannot be read together`,
  );
});

test('RTLIL is not taken for Verilog', async () => {
  expect(await refusalOf(['rtlil.txt'])).toBe('the input is in no format that rtlc reads');
});

test('the first input of another kind is named', async () => {
  expect(await refusalOf(['m.v', 'verilog.txt', 'm.json', 'a.ts'])).toBe(
    '`m.v` (Verilog) and `m.json` (JSON) cannot be read together',
  );
});

test('macros are refused where the reader would ignore them', async () => {
  const options = { defines: { FAST: '1' } };
  expect(await refusalOf(['a.ts'], options)).toBe('macros are for Verilog, and the input is a generator');
  expect(await refusalOf(['m.json'], options)).toBe('macros are for Verilog, and the input is JSON');
});

import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DesignError, readDesign } from '../../index.js';
import { limits } from '../../ir/support/limits.js';
import { failureOf, folderWith, outputOf, readers, readText } from './support.js';

const verilog = '// Grüße\nmodule m (input a, output y);\n  assign y = ~a;\nendmodule\n';
const json = JSON.stringify(
  {
    creator: 'Grüße',
    modules: {
      m: {
        ports: { a: { direction: 'input', bits: [2] }, y: { direction: 'output', bits: [3] } },
        cells: { $1: { type: '$not', connections: { A: [2], Y: [3] } } },
      },
    },
  },
  null,
  2,
);

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

test.each<[string, string, (text: string) => string | Uint8Array]>([
  ['a byte-order mark', 'm.*', (text) => `\uFEFF${text}`],
  ['UTF-16', 'm.*', (text) => utf16(`\uFEFF${text}`)],
  ['big-endian UTF-16', 'm.*', (text) => utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16 without a mark', 'm.*', utf16],
  ['Latin-1', 'm.*', (text) => Buffer.from(text, 'latin1')],
  ['CRLF and Ctrl-Z', 'm.*', (text) => `${text.replaceAll('\n', '\r\n')}\x1a`],
  ['CR alone', 'm.*', (text) => text.replaceAll('\n', '\r')],
  ['gzip', 'm.*.gz', (text) => gzipSync(utf16(`\uFEFF${text}`))],
  ['an odd path', 'a b; "c" #é\n/-[x] $y.*', (text) => text],
  ['no extension', 'netlist', (text) => text],
])('%s', async (_, name, save) => {
  for (const [extension, text] of Object.entries({ V: verilog, JSON: json })) {
    expect(outputOf(await readText(name.replace('*', extension), save(text), { top: 'm' }), 'y', { a: 0 })).toBe('1');
  }
});

test.each(readers)(
  'in Verilog, spaces beyond ASCII are spaces, and other such characters are named, read by %s',
  async (reader) => {
    const joined = `module first; endmodule\n\uFEFF${verilog.replaceAll(' ', '\u00A0')}`;
    expect(outputOf(await readText('m.v', joined, { top: 'm', reader }), 'y')).toBe('1');
    const { message, spans } = await failureOf(readText('m.v', verilog.replace('~a', 'a – 1'), { reader }));
    expect([spans[0].line, message]).toEqual([3, '`–` is not ASCII, so it can only stand in a comment or a string']);
  },
);

test.each(readers)('a Latin-1 string keeps its bytes, read by %s', async (reader) => {
  const netlist = await readText(
    'm.v',
    Buffer.from('module m (output [15:0] y); assign y = "é"; endmodule', 'latin1'),
    { reader },
  );
  expect(outputOf(netlist, 'y')).toBe('0000000011101001');
});

test.each([
  ['{\n  "a": 1,\n}', '3:1 expected a name in double quotes, not `}`'],
  ['{\n  "a": [1 2]', '2:11 expected `,` or `]`, not `2`'],
  ['/* \n */ {"a": NaN}', '2:11 expected a value, not `NaN`'],
  ['{"a": "b\n}', '1:7 this string has no closing quote'],
  ['{"a": "\\q"}', '1:7 this string holds a control character or a bad escape'],
  ['{"a": {"b": []\n\n', '1:15 expected `,` or `}`, but the file ends'],
  ['{}\n{}', '2:1 there is more text after the end of the JSON value'],
  ['', '1:1 expected a value, but the file ends'],
])('the syntax error in %j has a place', async (text, wanted) => {
  const { spans, message } = await failureOf(readText('m.json', text));
  expect(`${spans[0].line}:${spans[0].column} ${message.replace('invalid JSON: ', '')}`).toBe(wanted);
});

test('damaged JSON is read or refused, and never crashes the reader', async () => {
  const damage = fc.constantFrom(
    '',
    'null',
    '[]',
    '{}',
    '"x"',
    '-1',
    '1e99',
    '"',
    ',',
    '"$dff"',
    '"$pmux"',
    '"$mem"',
    '"m"',
  );
  const tokens = json.split(/("[^"]*"|\[[^\]]*\]|\d+)/);
  await fc.assert(
    fc.asyncProperty(fc.nat(tokens.length - 1), damage, async (at, text) => {
      await readText('m.json', tokens.with(at, text).join('')).catch((error) =>
        expect(error).toBeInstanceOf(DesignError),
      );
    }),
    { seed: 1, numRuns: 400 },
  );
});

test('what cannot be read is named, with the cause', async () => {
  const path = folderWith({
    'cut.json.gz': gzipSync(json).subarray(0, 40),
    'binary.v': Buffer.from([1, 2, 0, 0, 3]),
    'other.json': '{ "name": "x" }',
    'design.vhd': 'entity e is end;',
    'huge.json': '',
    'm.v': verilog,
    'm.json': json,
  });
  truncateSync(path('huge.json'), limits.inputBytes + 1);
  const faultOf = async (names: string[], options = {}) =>
    (await failureOf(readDesign(names.map(path), options))).message;
  expect(await faultOf(['none.v'])).toBe(`cannot read \`${path('none.v')}\`: no such file or directory`);
  expect(await faultOf([''])).toContain('it is a directory');
  expect(await faultOf(['cut.json.gz'])).toBe('the compressed file is damaged: unexpected end of file');
  expect(await faultOf(['binary.v'])).toBe('the file is not text');
  expect(await faultOf(['other.json'])).toContain('no Yosys netlist');
  expect(await faultOf(['design.vhd'])).toBe('the input is in no format that rtlc reads');
  expect(await faultOf(['huge.json'])).toBe('the input is larger than the limit of 500 MiB');
  expect(await faultOf(['m.v', 'm.json'])).toContain('cannot be read together');
  expect(await faultOf(['m.json'], { parameters: { W: 1 } })).toBe('a JSON netlist has no parameters to set');
});

test('the limit counts after decompression', async () => {
  const member = gzipSync(Buffer.alloc(2 ** 23, ' '));
  const members = Array.from({ length: Math.ceil(limits.inputBytes / 2 ** 23) + 1 }, () => member);
  expect((await failureOf(readText('m.json.gz', Buffer.concat(members)))).code).toBe('limit');
});

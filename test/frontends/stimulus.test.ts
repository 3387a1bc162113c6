import { expect, test } from 'vitest';
import { readTextFile } from '../../frontends/input.js';
import { readStimulus } from '../../frontends/stimulus/read.js';
import { enumeration, RtlNetlist, sint, uint } from '../../index.js';
import { folderWith } from './support.js';

const m = new RtlNetlist('m');
m.input('a', uint(8));
m.input('s', sint(8));
m.input('wide', uint(70));
m.input('mode', enumeration('Mode', { idle: 0, busy: 2 }));
m.output('y', uint(4));

function read(contents, notes = []) {
  const input = { ...readTextFile(folderWith({ 's.csv': contents })('s.csv')), file: 's.csv' };
  return readStimulus(input, m, { fourState: false, onNote: ({ message }) => notes.push(message) });
}
const cell = (port, text) => read(`${port};\n${text}`).rows[0].cells[0];

test.each([
  [
    'a',
    [
      '12',
      '+12',
      '012',
      '12.0',
      '12,00',
      '1.20E+01',
      '1_2',
      '0xC',
      '0X00c',
      '0b1100',
      '0o14',
      "8'h0c",
      "4'b11_00",
      "'d12",
    ],
    '00001100',
  ],
  ['a', ['TRUE', 'true', '01', '1’b1'], '00000001'],
  ['a', ['x', 'X', "8'bx", '0xx'], 'xxxxxxxx'],
  ['a', ["4'bx1"], '0000xxx1'],
  ['s', ['-1', '−1', '0xff', '-0x1', "4'shf", "16'shffff", "-8'd1"], '11111111'],
  ['s', ["4'hf", "16'shf", "999999999999'sd15"], '00001111'],
  ['wide', [String(2n ** 69n + 1n), '0x200000000000000001'], `1${'0'.repeat(68)}1`],
  ['mode', ['busy', '2'], '10'],
  ['y', ['-', 'x'], 'xxxx'],
  ['y', ['0b1x'], '001x'],
])('%s reads %j', (port, texts, digits) => {
  expect(texts.map((text) => cell(port, text))).toEqual(texts.map(() => digits));
});

test.each([
  ['a', ['256', '-1', '0x100', "9'h100", "4'shf"], 'does not fit uint(8)'],
  ['s', ['128', '-129', '0x1ff'], 'does not fit sint(8)'],
  ['a', ["2'd4"], 'does not fit its own size'],
  ['wide', ['1.23E+15', '1,23E+15', '1e3', '1.2E+02', '1.25E+01'], 'may have been rounded'],
  ['wide', ['1,000', '1.000', '1.234.567'], 'thousands separator'],
  ['a', ['0101', '010'], 'may be binary or decimal'],
  ['a', ['1.5'], 'is no whole number'],
  ['a', ['ff', '-', '0x', '0b2', '#N/A', "0'b0", '-0bx', '1 2'], 'is no value'],
  ['a', ['z'], 'only an `inout` can'],
  ['y', ['z'], '--engine interpreter'],
  ['mode', ['bussy'], 'did you mean `busy`?'],
  ['mode', ['x'], 'unknown bits'],
])('%s refuses %j', (port, texts, message) => {
  for (const text of texts) expect(() => cell(port, text), text).toThrow(message);
});

test.each([
  'a,y\n1,\n,2',
  '\uFEFFa,y\r\n1\r\n,2\r\n,\r\n',
  'sep=|\na|y\n1|\n|2\n',
  '"sep=;"\n;\n"a";"y";\n "1" ;"";\n\n;" 2 ";\n',
  'a ,\ty\n1\u00a0,\t\n,\t2\n',
  '\n,a,y\n,1,\n,,2\n',
  Buffer.from('\uFEFFa\ty\r\n"1"\t\r\n\t2\r\n', 'utf16le'),
])('reads a file as a spreadsheet saves it (%#)', (contents) => {
  const notes = [];
  const { ports, rows } = read(contents, notes);
  expect(ports.map(({ name }) => name)).toEqual(['a', 'y']);
  expect(rows.map(({ cells }) => cells)).toEqual([
    ['00000001', undefined],
    [undefined, '0010'],
  ]);
  expect(notes).toEqual([]);
});

test('an empty row between others is skipped with a note', () => {
  const notes = [];
  expect(read('a,y\n1,\n,\n2,\n', notes).rows.map(({ line }) => line)).toEqual([2, 4]);
  expect(notes).toEqual(['row 3 is empty, and an empty row is no cycle']);
});

test('all faults are reported at once, each with its place', () => {
  expect(() => read('sep=,\na,wde,a,y\n\n"1,",0,0, 16\n1,1,1,1,7')).toThrowErrorMatchingInlineSnapshot(`
    [DesignError: error[stimulus]: row 2, column 2: \`m\` has no port \`wde\`
      --> s.csv:2:3
      = help: did you mean \`wide\`?
    error[stimulus]: row 2, column 3: \`a\` has a column already
      --> s.csv:2:7
    error[stimulus]: row 4, column \`y\`: \`16\` does not fit uint(4)
      --> s.csv:4:11
      = help: it holds 0 to 15
    error[stimulus]: row 5, column 5: \`7\` is under no port's name
      --> s.csv:5:9]
  `);
  expect(() => read('a,y\n1,2\n"3,4\n5,6\n')).toThrow('row 3 has a quote that is never closed');
  expect(() => read('a,y\n1,2"\n')).toThrow('row 2 has a stray quote');
  expect(() => read('a,y\n')).toThrow('only one row');
  expect(() => read('')).toThrow('is empty');
});

import { expect, test } from 'vitest';
import { outputOf } from '../support.js';
import { errorsOf, readChecked, warningsOf } from './reading.js';

const rom = (load: string, range = '[0:3]'): string => `module top(input [2:0] a, output [7:0] q);
  reg [7:0] m ${range}; integer i;
  initial begin ${load} end
  assign q = m[a];
endmodule`;

function wordsOf(load: string, file: string, range?: string, addresses = [0, 1, 2, 3]): string {
  const top = readChecked({ 'top.v': rom(load, range), words: file });
  const hex = (digits: string): string =>
    digits.replace(/..../g, (nibble) => (/[xz]/.test(nibble) ? nibble[0] : Number.parseInt(nibble, 2).toString(16)));
  return addresses.map((a) => hex(outputOf(top, 'q', { a }))).join(' ');
}

const plain = '$readmemh("words", m);';

test.each([
  ['a banner', plain, '//******\n//* ROM\n11 22 33 44', '11 22 33 44'],
  ['a comment on a word', plain, '11// a b\n22/* 55 */33 44', '11 22 33 44'],
  ['addresses in any order', plain, '@3 44\n@0 11 22 33', '11 22 33 44'],
  ['words that are left out', plain, '@1 2_2 x 4x', 'xx 22 xx 4x'],
  ['a fill before the file', `for (i = 0; i < 4; i = i + 1) m[i] = 0; ${plain}`, '@2 33', '00 00 33 00'],
  ['an assignment after the file', `${plain} m[1][3:0] = 15;`, '11 22 33 44', '11 2f 33 44'],
  ['a range', '$readmemh("words", m, 1, 2);', '11 22', 'xx 11 22 xx'],
  ['a range that counts down', '$readmemh("words", m, 3, 1);', '11 22 33', 'xx 33 22 11'],
  ['binary words', '$readmemb("words", m);', '0001_0001 100010 @3 1', '11 22 xx 01'],
])('%s', (_, load, file, expected) => {
  expect(wordsOf(load, file)).toBe(expected);
});

test('a file starts at the lowest index, and its addresses are indices', () => {
  expect(wordsOf(plain, '11 22 @7 44', '[7:4]', [4, 5, 6, 7])).toBe('11 22 xx 44');
});

test.each([
  ['v2.0 raw\n11', 1, '`v2.0` is no hexadecimal number'],
  ['11\n@4 22', 2, 'the address 4 lies outside the words 0 to 3 that are loaded'],
])('%j is an error with its line', (file, line, message) => {
  const [error] = errorsOf({ 'top.v': rom(plain), words: file });
  expect(error).toMatchObject({ code: 'input', message });
  expect(error.spans[0]).toMatchObject({ file: 'words', line });
});

test.each([
  ['1 2 3 4\n5', 'more words than fit, from line 2 on'],
  ['1 100', 'a word of more than 8 bits, in line 1'],
])('%j gets a warning', (file, message) => {
  expect(warningsOf({ 'top.v': rom(plain), words: file })).toMatchObject([
    { code: 'dropped-logic', message: expect.stringContaining(message) },
  ]);
});

test('a loop clears a RAM of 8,192 words without making hardware', () => {
  const top = readChecked(`module top(input clk, we, input [12:0] at, input [31:0] d, output [31:0] q);
    reg [31:0] words [0:8191]; integer i;
    initial for (i = 0; i < 8192; i = i + 1) words[i] = i == 8191;
    always @(posedge clk) if (we) words[at] <= d;
    assign q = words[at];
  endmodule`);
  expect(top.cells.map(({ kind }) => kind)).toEqual(['write', 'read']);
  expect([0, 8190, 8191].map((at) => BigInt(`0b${outputOf(top, 'q', { at })}`))).toEqual([0n, 0n, 1n]);
});

import { afterEach, describe, expect, test, vi } from 'vitest';
import { emit, readDesign } from '../../../index.js';
import { failureOf, folderWith, outputOf, readValid } from '../support.js';

afterEach(() => vi.unstubAllEnvs());

const constant = (name: string, value: number): string =>
  `module ${name}(output [7:0] y); assign y = ${value}; endmodule\n`;
const project = {
  'rtl/top.v': `\`include "scale.vh"
    module top(output [7:0] y); wire [7:0] a, b; one u(a); two v(b); assign y = (a + b) * \`SCALE + \`EXTRA; endmodule`,
  'include/scale.vh': '`define SCALE 10\n',
  'cells/one.v': 'module one(output [7:0] y); inner u(y); endmodule\n',
  'cells/inner.sv': constant('inner', 1),
  'with space/library.v': constant('two', 2) + constant('unused', 3),
  'all.f':
    '// The design\n+incdir+include+missing\n+define+EXTRA=4+OTHER\n-f lists/cells.f # nested\n/* old.v */ $(SOURCES)/top.v\n',
  'lists/cells.f': '-y ../cells +libext+.v\n-v "../with space/library.v"\n',
};

describe('a file list', () => {
  test.each(['rtlc', 'yosys'])('gives files, directories and macros to the reader %s', async (reader) => {
    const path = folderWith(project);
    vi.stubEnv('SOURCES', path('rtl'));
    const used = [];
    const top = await readValid(path('all.f'), { reader, top: 'top', onFileUsed: (file) => used.push(file) });
    expect(outputOf(top, 'y')).toBe('00100010');
    expect(used).toEqual(
      expect.arrayContaining(['lists/cells.f', 'rtl/top.v', 'cells/inner.sv', 'with space/library.v'].map(path)),
    );
  });

  test('takes no top from a library, and lets the user override its macros', async () => {
    vi.stubEnv('SOURCES', 'rtl');
    expect(outputOf(await readValid(folderWith(project)('all.f'), { defines: { EXTRA: '0' } }), 'y')).toBe('00011110');
  });

  test('has strings in macros, and comments that touch a path', async () => {
    const path = folderWith({
      'all.f': '+define+S=\\"A\\"\n.//top.v// the top\n',
      'top.v': 'module top(output [7:0] y); assign y = `S; endmodule',
    });
    expect(outputOf(await readValid(path('all.f')), 'y')).toBe('01000001');
  });

  test('that a split output has is read back', async () => {
    const source = `module add(input [7:0] a, output [7:0] y); assign y = a + 1; endmodule
      module top(input [7:0] a, output [7:0] y); add u(a, y); endmodule`;
    const { files } = emit(await readValid(folderWith({ 'top.v': source })('top.v')), 'verilog', { split: true });
    const list = Object.keys(files).find((name) => name.endsWith('.f'));
    expect(outputOf(await readValid(folderWith(files)(list)), 'y', { a: 4 })).toBe('00000101');
  });

  test.each([
    ['\n  gone.v', '2:3 cannot find `gone.v`'],
    ['$NOT_SET/top.v', '1:1 the environment variable `NOT_SET` is not set'],
    ['-f all.f', /^1:1 the list .* contains itself/],
    ['--top-module top', '1:1 a file list cannot hold `--top-module`'],
    ['// nothing', '0:0 the file list names no source'],
    ['-y', '1:1 `-y` needs a value'],
  ])('with %j is refused at its place', async (text, expected) => {
    const { spans, message } = await failureOf(readDesign(folderWith({ 'all.f': text })('all.f')));
    expect(`${spans[0].line}:${spans[0].column} ${message}`).toMatch(expected);
  });
});

test('a library directory that does not exist is an error', async () => {
  const path = folderWith({ 'top.v': constant('top', 1) });
  const { message } = await failureOf(readDesign(path('top.v'), { libraryDirectories: [path('gone')] }));
  expect(message).toMatch(/^the library directory .*gone` does not exist/);
});

describe('the fallback', () => {
  const path = folderWith({
    'mixed.v':
      'module top(input a, output y); wire [1:0] s; assign s[0] = 1; reg r; initial r = s[0]; assign y = r & a; endmodule',
    'twice.v': 'module top(input a, output y); wire w, w; assign w = a, y = w; endmodule',
    'broken.v': 'module top(input a, output y);\n  assign y = a +;\nendmodule',
  });

  test('lets Yosys read what rtlc does not support, and names the construct', async () => {
    const warnings = [];
    const top = await readValid(path('mixed.v'), { onDiagnostic: (warning) => warnings.push(warning) });
    expect(outputOf(top, 'y', { a: 1 })).toBe('1');
    expect(warnings[0]).toMatchObject({
      code: 'fallback-reader',
      message: expect.stringContaining('a power-up value that depends on'),
    });
  });

  test('reads source that only Yosys accepts', async () => {
    expect(await failureOf(readDesign(path('twice.v'), { reader: 'rtlc' }))).toMatchObject({ code: 'duplicate-name' });
    expect(outputOf(await readValid(path('twice.v')), 'y', { a: 1 })).toBe('1');
  });

  test('is off with the reader `rtlc`', async () => {
    expect(await failureOf(readDesign(path('mixed.v'), { reader: 'rtlc' }))).toMatchObject({ code: 'unsupported' });
  });

  test("gives rtlc's own error if Yosys fails too", async () => {
    expect(await failureOf(readDesign(path('broken.v')))).toMatchObject({
      code: 'syntax',
      spans: [{ line: 2, column: 17 }],
    });
  });
});

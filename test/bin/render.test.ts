import { expect, test } from 'vitest';
import { renderDiagnostics } from '../../bin/render.js';
import type { Diagnostic } from '../../index.js';
import { folderWith } from '../frontends/support.js';

function rendered(text: string, line: number, column: number, details = {}, colour = false): string {
  const file = folderWith({ 'a.ts': text })('a.ts');
  const spans = [{ file, line, column, label: 'assigned only here' }];
  const diagnostic: Diagnostic = { level: 'error', code: 'latch', message: 'it holds', spans, ...details };
  return renderDiagnostics([diagnostic], 'human', colour).replaceAll(file, 'a.ts');
}

test('a diagnostic shows its source line, a caret and help', () => {
  expect(rendered(`${'\r\n'.repeat(13)}  m.if(request, f);\r\n`, 14, 3, { help: 'add an else branch' })).toBe(
    `error[latch]: it holds
  --> a.ts:14:3
   |
14 |   m.if(request, f);
   |   ^ assigned only here
   = help: add an else branch
`,
  );
});

test('the caret stays under its character after tabs, and in a very long line', () => {
  for (const [text, column] of [['\t\tX;', 3] as const, [`${'a'.repeat(5000)}X${'b'.repeat(5000)}`, 5001] as const]) {
    const [source, caret] = rendered(text, 1, column).split('\n').slice(3);
    expect(source[caret.indexOf('^')]).toBe('X');
    expect(source.length).toBeLessThan(200);
  }
});

test('a line that is not there leaves just the place', () => {
  expect(rendered('', 7, 1)).toBe('error[latch]: it holds\n --> a.ts:7:1: assigned only here\n');
});

test('control characters are spelt out, and colour is only there when asked for', () => {
  const text = rendered('\x1b[2J\u202e', 1, 1, { message: 'a\x07\nerror: b' });
  expect(text).toContain('a\\u0007\n    error: b');
  expect(text).toContain('1 | \\u001b[2J\\u202e');
  expect(text).not.toContain('\x1b');
  expect(rendered('x', 1, 1, {}, true)).toContain('\x1b[1;31merror[latch]\x1b[0m');
});

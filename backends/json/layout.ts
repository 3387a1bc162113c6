/** Prints JSON with a line for each module, signal, cell and statement. */
import { failAt } from '../../ir/support/diagnostics.js';
import { limits } from '../../ir/support/limits.js';

/** The lists whose members each start a line. */
const tables = new Set(
  'files enums modules signals memories rows cells statements branches cases body otherwise'.split(' '),
);

/** Members that are `undefined` are left out. */
export function layOut(root: object): string {
  const lines: string[] = [];
  let line = '';
  let size = 0;
  const breakLine = (indent: string): void => {
    size += line.length + 1;
    if (size > limits.inputBytes) {
      failAt([], 'limit', `the JSON would be larger than the ${limits.inputBytes / 2 ** 20} MiB that rtlc reads`);
    }
    lines.push(line);
    line = indent;
  };
  const print = (value: unknown, indent: string, isTable: boolean): void => {
    if (Array.isArray(value)) {
      line += '[';
      for (const [at, member] of value.entries()) {
        if (at > 0) line += isTable ? ',' : ', ';
        if (isTable) breakLine(`${indent}  `);
        print(member, isTable ? `${indent}  ` : indent, false);
      }
      if (isTable) breakLine(indent);
      line += ']';
    } else if (typeof value === 'object' && value !== null) {
      let separator = '';
      line += '{';
      for (const [key, member] of Object.entries(value)) {
        if (member === undefined) continue;
        line += `${separator}"${key}": `;
        print(member, indent, tables.has(key));
        separator = ', ';
      }
      line += '}';
    } else line += Object.is(value, -0) ? '-0.0' : JSON.stringify(value);
  };
  print(root, '', false);
  breakLine('');
  return `${lines.join('\n')}\n`;
}

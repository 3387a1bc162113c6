/** Delimited text as spreadsheets save it. */
import { CsvError, parse } from 'csv-parse/sync';
import { failAt, type Span } from '../../ir/diagnostics.js';
import type { Input } from '../input.js';

export interface CsvRow {
  readonly line: number;
  /** Without quotes and padding. */
  readonly cells: readonly string[];
}

interface Csv {
  readonly rows: readonly CsvRow[];
  spanOf(line: number, cell: number): Span;
}

/** The header decides. Tabs come last, since they also pad other delimiters. */
function delimiterOf(text: string): string {
  const header = /^.*[^\s,;"].*$/m.exec(text)?.[0] ?? '';
  const unquoted = header.replace(/"[^"]*"/g, '');
  return [';', ',', '\t'].find((delimiter) => unquoted.includes(delimiter)) ?? ',';
}

function records(text: string, delimiter: string, file: string): string[][] {
  try {
    return parse(text, { delimiter, record_delimiter: '\n', relax_column_count: true, trim: true });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote that stays open is noticed only at the end of the file.
    const open = error.code === 'CSV_QUOTE_NOT_CLOSED';
    const line = open ? Number(error.records) + 1 : Number(error.lines);
    const message = `row ${line} has ${open ? 'a quote that is never closed' : 'a stray quote'}`;
    failAt([{ file, line, column: 1 }], 'stimulus', message, 'put plain double quotes around a whole cell, or none');
  }
}

export function parseCsv({ file, text }: Input): Csv {
  const [directive = '', stated] = /^"?sep=(.)"?[,;\t ]*$/im.exec(text.split('\n', 1)[0]) ?? [];
  const body = text.slice(directive.length);
  const delimiter = stated ?? delimiterOf(body);
  let next = 1;
  const rows = records(body, delimiter, file).map((cells) => {
    const line = next++;
    for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    return { line, cells: cells.map((cell) => cell.trim()) };
  });
  let lines: string[] | undefined;
  const spanOf = (line: number, cell: number): Span => {
    lines ??= text.split('\n');
    const masked = lines[line - 1].replace(/"[^"]*"/g, ({ length }) => '"'.repeat(length));
    const pieces = masked.split(delimiter);
    const start = pieces.slice(0, cell).reduce((sum, { length }) => sum + length + 1, 1);
    return { file, line, column: start + Math.max(pieces[cell]?.search(/\S/) ?? 0, 0) };
  };
  return { rows, spanOf };
}

/**
 * Splits text into rows and cells. It reads CSV as spreadsheets save it, and also columns that are separated by spaces,
 * as `rtlc sim` prints them.
 */
import { CsvError, parse } from 'csv-parse/sync';
import { failAt, type Span } from '../../ir/support/diagnostics.js';
import type { Input } from '../input.js';

export interface CsvRow {
  readonly line: number;
  /** Without quotes and padding. */
  readonly cells: readonly string[];
}

/** One way to split a line into cells. */
export interface Split extends CsvRow {
  /** Where the line starts in the text. */
  readonly offset: number;
  /** Nothing where spaces separate the cells. */
  readonly delimiter: string | undefined;
}

export interface Table {
  readonly header: Split;
  /** The rows under the header. */
  readonly rows: readonly CsvRow[];
  spanOf(line: number, cell: number): Span;
}

/** Tabs come after the first two, since they also pad other delimiters. */
const delimiters = [';', ',', '\t'];

/** Words that are one space apart belong together, unless the columns do not work out that way. */
const phrases = /\S+(?: \S+)*/g;
const words = /\S+/g;

function spacedCells(line: string, wanted: number): RegExpExecArray[] {
  const cells = [...line.matchAll(phrases)];
  return cells.length >= wanted ? cells : [...line.matchAll(words)];
}

function records(text: string, delimiter: string, anyQuotes: boolean): string[][] {
  const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: anyQuotes, trim: true };
  return parse(text, options);
}

/** The cells of a line that may be a title, and so need not be valid CSV. */
function looseCells(line: string, delimiter: string): string[] {
  try {
    return (records(line, delimiter, true)[0] ?? []).map((cell) => cell.trim());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return line.split(delimiter).map((cell) => cell.replaceAll('"', '').trim());
  }
}

/** For each line from the top, the ways to split it, with the most usual first. */
export function* splitsOfLines({ text }: Input): Generator<Split[]> {
  const [directive = '', stated] = /^"?sep=(.)"?[,;\t ]*$/im.exec(text.split('\n', 1)[0]) ?? [];
  // A line goes on past a line break in a quoted cell.
  const pattern = /(?:[^\n"]+|(?<=(?:^|[\n,;\t|]) *)(?:"[^"]*")+|")*/y;
  for (let offset = directive.length, line = 1; offset < text.length; ) {
    pattern.lastIndex = offset;
    const source = pattern.exec(text)?.[0] ?? '';
    const unquoted = source.replace(/"[^"]*"/g, '');
    const usual = stated ?? delimiters.find((delimiter) => unquoted.includes(delimiter)) ?? ',';
    const others = stated ? [] : [...delimiters, '|'].filter((each) => each !== usual && unquoted.includes(each));
    const delimited = [usual, ...others].map((delimiter) => ({ delimiter, cells: looseCells(source, delimiter) }));
    const spaced = [phrases, words].map((cell) => ({ delimiter: undefined, cells: source.match(cell) ?? [] }));
    yield [...delimited, ...(stated ? [] : spaced)].map((split) => ({ ...split, line, offset }));
    offset += source.length + 1;
    line += source.split('\n').length;
  }
}

function delimitedRows({ file, text }: Input, header: Split, delimiter: string, anyQuotes: boolean): CsvRow[] {
  let next = header.line;
  try {
    return records(text.slice(header.offset), delimiter, anyQuotes).map((cells) => {
      const line = next++;
      for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
      return { line, cells: cells.map((cell) => cell.trim()) };
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote that stays open is noticed only at the end of the file.
    const open = error.code === 'CSV_QUOTE_NOT_CLOSED';
    const line = header.line + (open ? Number(error.records) : Number(error.lines) - 1);
    const message = `row ${line} has ${open ? 'a quote that is never closed' : 'a stray quote'}`;
    failAt([{ file, line, column: 1 }], 'stimulus', message, 'put plain double quotes around a whole cell, or none');
  }
}

/** Reads from the header on. With `anyQuotes`, a quote inside a cell is text, as it must be in a comment. */
export function parseTable(input: Input, header: Split, anyQuotes: boolean): Table {
  const { file, text } = input;
  const { delimiter } = header;
  if (delimiter === undefined) {
    const lines = text.split('\n');
    const cellsAt = (line: number): RegExpExecArray[] => spacedCells(lines[line - 1], header.cells.length);
    const rows: CsvRow[] = [];
    for (let line = header.line + 1; line <= lines.length; line++) {
      rows.push({ line, cells: cellsAt(line).map(([cell]) => cell) });
    }
    return { header, rows, spanOf: (line, cell) => ({ file, line, column: (cellsAt(line)[cell]?.index ?? 0) + 1 }) };
  }
  let lines: string[] | undefined;
  const spanOf = (line: number, cell: number): Span => {
    lines ??= text.split('\n');
    const masked = lines[line - 1].replace(/"[^"]*"/g, ({ length }) => '"'.repeat(length));
    const pieces = masked.split(delimiter);
    const start = pieces.slice(0, cell).reduce((sum, { length }) => sum + length + 1, 1);
    return { file, line, column: start + Math.max(pieces[cell]?.search(/\S/) ?? 0, 0) };
  };
  return { header, rows: delimitedRows(input, header, delimiter, anyQuotes).slice(1), spanOf };
}

export const isEmpty = ({ cells }: CsvRow): boolean => cells.every((cell) => cell === '');

/** Whether a row starts as a comment does. The space tells it from a spreadsheet's `#N/A`. */
export const isComment = ({ cells }: CsvRow): boolean => /^(#\s|#$|\/\/)/.test(cells[0] ?? '');

/** The text of a cell, for a message. */
export const quoted = (text: string): string => `\`${text.length > 60 ? `${text.slice(0, 60)}…` : text}\``;

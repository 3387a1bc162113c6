/** Reads a table with a header of port names and a row for each cycle, and checks all of it against the design. */

import type { Stimulus } from '../../ir/formats/stimulus.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { DesignError, type Diagnostic, failAt } from '../../ir/support/diagnostics.js';
import { type Input, wholeFile } from '../input.js';
import { type Columns, type Remark, readColumns } from './columns.js';
import { type CsvRow, isComment, isEmpty, parseTable, quoted, type Table } from './csv.js';
import { cyclesOfRows } from './cycles.js';
import { findHeader } from './header.js';
import { extraNamed, PortNames } from './names.js';
import { type Refusal, readValue, valueTest } from './values.js';

interface StimulusOptions {
  /** Whether the engine can show `z`. */
  readonly fourState: boolean;
  readonly onNote: (note: Diagnostic) => void;
}

const reportedAtMost = 20;

const layoutHelp = 'write a header of port names, and under it a row for each cycle';
/** The starts of the other two things that `rtlc sim` writes. */
const waveformStart = /^(time {2,}0[\d ]*\n.* {2}[_‾|]|\$(version|date|timescale)\s.*\$end)/;
/** A code fence, or the rule under a header in Markdown or plain text. */
const decoration = /^(```.*|[-=+:]{3,}|--)$/;

function readCell(text: string, port: RtlSignal, fourState: boolean): string | Refusal {
  const digits = readValue(text, port);
  if (typeof digits !== 'string' || !/[xz]/.test(digits)) return digits;
  if (port.direction === 'output') {
    if (fourState || !digits.includes('z')) return digits;
    return { fault: 'cannot be checked by a two-state engine', help: 'use `--engine interpreter`' };
  }
  if (port.declaration.symbols) return { fault: 'has unknown bits, which an enum cannot be set to' };
  if (port.direction === 'inout' || !digits.includes('z')) return digits;
  return { fault: 'floats, which only an `inout` can' };
}

/** The table without its title, its lines of comment and its decoration. */
function readTable(input: Input, names: PortNames, isValue: (cell: string) => boolean): Table {
  const file = wholeFile(input.file);
  if (waveformStart.test(input.text)) {
    failAt(file, 'stimulus', 'the stimulus is a waveform', '`rtlc sim --format table` prints a table that can be read');
  }
  const header = findHeader(input, names) ?? failAt(file, 'stimulus', 'the stimulus is empty', layoutHelp);
  const comments = header.cells.map((cell) => extraNamed(cell) === 'comment' && !names.find(cell));
  const table = parseTable(input, header, comments.includes(true));
  const isNoRow = (row: CsvRow): boolean =>
    (isComment(row) && !comments[0] && !isValue(row.cells[0])) ||
    (!isEmpty(row) && row.cells.every((cell) => cell === '' || (decoration.test(cell) && !isValue(cell))));
  return { ...table, rows: table.rows.filter((row) => !isNoRow(row)) };
}

/** Makes a check that each value of a row is under the name that it was meant for. */
function alignmentCheck(
  { header }: Table,
  { extras }: Columns,
  isValue: (cell: string) => boolean,
  refuse: Remark,
): (row: CsvRow) => boolean {
  const last = header.cells.length - 1;
  const endsInComment = extras.get(last) === 'comment';
  const needed = header.delimiter === undefined ? last + (endsInComment ? 0 : 1) : 0;
  return ({ line, cells }) => {
    if (cells.length < needed) {
      const help = 'between spaces no cell can be empty: repeat an input, and write `-` for an unchecked output';
      refuse(line, 0, `row ${line} fills only ${cells.length} of ${header.cells.length} columns`, help);
      return false;
    }
    // A comment at the end may hold the delimiter.
    const runsOn = endsInComment && !!cells[last] && !isValue(cells[last]);
    const stray = cells.findIndex((cell, place) => cell !== '' && !header.cells[place] && !(runsOn && place > last));
    if (stray >= 0)
      refuse(line, stray, `row ${line}, column ${stray + 1}: ${quoted(cells[stray])} is under no port's name`);
    return true;
  };
}

export function readStimulus(input: Input, top: RtlNetlist, { fourState, onNote }: StimulusOptions): Stimulus {
  const names = new PortNames(top.ports);
  const isValue = valueTest(top.ports);
  const table = readTable(input, names, isValue);
  const { header, spanOf } = table;
  const errors: Diagnostic[] = [];
  const refuse: Remark = (line, place, message, help) => {
    errors.push({ level: 'error', code: 'stimulus', message, spans: [spanOf(line, place)], help });
    if (errors.length === reportedAtMost) throw new DesignError(errors);
  };
  const note: Remark = (line, place, message, help) =>
    onNote({ level: 'note', code: 'stimulus', message, spans: [spanOf(line, place)], help });

  const filled = table.rows.filter((row) => !isEmpty(row));
  if (filled.length === 0) failAt(wholeFile(input.file), 'stimulus', 'the stimulus has only one row', layoutHelp);
  const columns = readColumns({ ...table, rows: filled }, top, names, { refuse, note });
  // A row with only a comment is empty. One with only its number or its time is a cycle.
  const isCycle = ({ cells }: CsvRow): boolean =>
    cells.some((cell, place) => cell !== '' && columns.extras.get(place) !== 'comment');
  const body = filled.filter(isCycle);
  if (errors.length === 0 && (body.length === 0 || (columns.ports.size === 0 && !columns.printed))) {
    const fault = columns.ports.size === 0 ? `names no port of \`${top.name}\`` : 'has only comments under it';
    refuse(header.line, 0, `row ${header.line} ${fault}`, layoutHelp);
  }

  const places = [...columns.ports];
  const isAligned = alignmentCheck(table, columns, isValue, refuse);
  const readRow = ({ line, cells }: CsvRow): (string | undefined)[] =>
    places.map(([port, place]) => {
      const digits = cells[place] ? readCell(cells[place], port, fourState) : undefined;
      if (typeof digits !== 'object') return digits;
      refuse(line, place, `row ${line}, column ${port}: ${quoted(cells[place])} ${digits.fault}`, digits.help);
      return undefined;
    });
  const values = body.map((row) => (isAligned(row) ? readRow(row) : []));
  if (errors.length > 0) throw new DesignError(errors);

  // A row without values is skipped. It gets a note, because the user may have meant a cycle in which nothing changes.
  const [first, last] = [body[0].line, body[body.length - 1].line];
  const isGap = (row: CsvRow): boolean =>
    !isCycle(row) &&
    (!isEmpty(row) || (row.line > first && row.line < last && row.cells.length >= header.cells.length));
  const gap = table.rows.find(isGap);
  if (gap) {
    const fault = isEmpty(gap) ? 'is empty, and an empty row' : 'has only a comment, and such a row';
    note(gap.line, 0, `row ${gap.line} ${fault} is no cycle`, 'for a cycle in which nothing changes, repeat one value');
  }
  const cycles = cyclesOfRows(body, columns, note);
  return {
    ports: [...columns.ports.keys()],
    rows: body.map(({ line }, at) => ({ line, cycle: cycles[at], cells: values[at] })),
    spanOf: ({ line }, column) => spanOf(line, places[column]?.[1] ?? 0),
  };
}

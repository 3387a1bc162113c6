/** Reads a CSV with a header of port names and a row for each cycle, and checks all of it against the design. */
import { DesignError, type Diagnostic, failAt, type Span } from '../../ir/diagnostics.js';
import type { Stimulus } from '../../ir/formats/stimulus.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/suggest.js';
import { type Input, wholeFile } from '../input.js';
import { type CsvRow, parseCsv } from './csv.js';
import { type Refusal, readValue } from './values.js';

interface StimulusOptions {
  /** Whether the engine can show `z`. */
  readonly fourState: boolean;
  readonly onNote: (note: Diagnostic) => void;
}

const reportedAtMost = 20;

const isEmpty = ({ cells }: CsvRow): boolean => cells.every((cell) => cell === '');
const quoted = (text: string): string => `\`${text.length > 60 ? `${text.slice(0, 60)}…` : text}\``;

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

export function readStimulus(input: Input, top: RtlNetlist, { fourState, onNote }: StimulusOptions): Stimulus {
  const csv = parseCsv(input);
  const [header, ...body] = csv.rows.filter((row) => !isEmpty(row));
  if (body.length === 0) {
    const help = 'write a header of port names, and under it a row for each cycle';
    failAt(wholeFile(input.file), 'stimulus', header ? 'the stimulus has only one row' : 'the stimulus is empty', help);
  }
  const errors: Diagnostic[] = [];
  const refuse = (span: Span, message: string, help?: string): void => {
    errors.push({ level: 'error', code: 'stimulus', message, spans: [span], help });
    if (errors.length === reportedAtMost) throw new DesignError(errors);
  };

  const portsByName = new Map(top.ports.map((port) => [port.name, port]));
  const places = new Map<RtlSignal, number>();
  for (const [place, name] of header.cells.entries()) {
    const port = portsByName.get(name);
    if (port && !places.has(port)) places.set(port, place);
    else if (name !== '') {
      const fault = port ? `${port} has a column already` : `\`${top.name}\` has no port ${quoted(name)}`;
      const help = port ? undefined : suggest(name, portsByName.keys());
      refuse(csv.spanOf(header.line, place), `row ${header.line}, column ${place + 1}: ${fault}`, help);
    }
  }

  const columns = [...places];
  const rows = body.map(({ line, cells }) => {
    const stray = cells.findIndex((cell, place) => cell !== '' && !header.cells[place]);
    if (stray >= 0) {
      refuse(
        csv.spanOf(line, stray),
        `row ${line}, column ${stray + 1}: ${quoted(cells[stray])} is under no port's name`,
      );
    }
    const read = ([port, place]: [RtlSignal, number]): string | undefined => {
      const digits = cells[place] ? readCell(cells[place], port, fourState) : undefined;
      if (typeof digits !== 'object') return digits;
      refuse(
        csv.spanOf(line, place),
        `row ${line}, column ${port}: ${quoted(cells[place])} ${digits.fault}`,
        digits.help,
      );
      return undefined;
    };
    return { line, cells: columns.map(read) };
  });
  if (errors.length > 0) throw new DesignError(errors);

  // Such a row could also be meant as a cycle in which nothing changes.
  const [first, last] = [body[0].line, body[body.length - 1].line];
  const gap = csv.rows.find(
    (row) => row.line > first && row.line < last && isEmpty(row) && row.cells.length >= header.cells.length,
  );
  if (gap) {
    const message = `row ${gap.line} is empty, and an empty row is no cycle`;
    const help = 'for a cycle in which nothing changes, repeat one value';
    onNote({ level: 'note', code: 'stimulus', message, spans: [csv.spanOf(gap.line, 0)], help });
  }
  return { ports: [...places.keys()], rows, spanOf: ({ line }, column) => csv.spanOf(line, columns[column][1]) };
}

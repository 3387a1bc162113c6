/** Decides what each column holds. A column is ignored only if its name cannot be a misspelt name of a port. */
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/support/suggest.js';
import { quoted, type Table } from './csv.js';
import { type Extra, extraNamed, isOneTypoFrom, type Naming, type PortNames } from './names.js';
import { readValue, valueTest } from './values.js';

/** Takes a message about one cell. */
export type Remark = (line: number, place: number, message: string, help?: string) => void;

export interface Remarks {
  readonly refuse: Remark;
  readonly note: Remark;
}

export interface Columns {
  /** The place of each port in a row. */
  readonly ports: ReadonlyMap<RtlSignal, number>;
  /** The other columns, by their places. */
  readonly extras: ReadonlyMap<number, Extra>;
  /** Whether the table has the form in which `rtlc sim` prints it. */
  readonly printed: boolean;
}

/** `rtlc sim` counts the rows from 0, and may add one for the end of the run. */
function isPrinted({ header, rows }: Table): boolean {
  if (header.delimiter !== undefined || header.cells[0] !== 'cycle') return false;
  return rows.every(({ cells }, at) => (at < rows.length - 1 ? cells[0] === String(at) : Number(cells[0]) >= at));
}

/** A column such as `cycle` belongs to the port of that name, unless another column fits that port better. */
function yieldsToOther(place: number, cells: readonly string[], namings: readonly (Naming | undefined)[]): boolean {
  const [port] = namings[place]?.ports ?? [];
  if (!port || !extraNamed(cells[place])) return false;
  const others = cells.filter((_, at) => at !== place && namings[at]?.ports[0] === port);
  if (place === 0 && cells[0] === 'cycle') return others.length > 0;
  return cells[place] !== port.name && others.includes(port.name);
}

function faultOf(cell: string, { ports, range }: Naming): [fault: string, help: string] | undefined {
  const [port] = ports;
  if (ports.length > 1) return [`${quoted(cell)} may be ${ports.join(' or ')}`, 'write it in the case of the port'];
  if (!range || (range[0] === port.width - 1 && range[1] === 0)) return undefined;
  const bits = port.width === 1 ? 'one bit' : `${port.width} bits`;
  const help = `a column holds a whole port: write ${port}, or \`${port.name}[${port.width - 1}:0]\``;
  return [`the range of ${quoted(cell)} is not that of ${port}, which has ${bits}, numbered down to 0`, help];
}

function countsUp(cells: readonly string[]): boolean {
  return cells.length > 0 && cells.every((cell, at) => Number(cell) > (at > 0 ? Number(cells[at - 1]) : -1));
}

export function readColumns(table: Table, top: RtlNetlist, names: PortNames, { refuse, note }: Remarks): Columns {
  const { line, cells } = table.header;
  const printed = isPrinted(table);
  const isValue = valueTest(top.ports);
  const namings = cells.map((cell) => names.find(cell));
  // The printed table has every output, but only those inputs that had a column.
  const counted = printed && (namings[0]?.ports[0].direction ?? 'input') === 'input';
  const portNamings = namings.map((naming, place) =>
    (counted && place === 0) || yieldsToOther(place, cells, namings) ? undefined : naming,
  );
  const namedPorts = new Set(portNamings.flatMap((naming) => naming?.ports ?? []));
  const free = top.ports.filter((port) => !namedPorts.has(port));
  const ports = new Map<RtlSignal, number>();
  const extras = new Map<number, Extra>();

  const readOther = (cell: string, place: number, at: string): void => {
    const filled = table.rows.flatMap((row) => row.cells[place] || []);
    const extra = extraNamed(cell);
    const takes = (port: RtlSignal): boolean => filled.every((text) => typeof readValue(text, port) === 'string');
    const meant = free.find((port) => isOneTypoFrom(cell, port.name) && filled.length > 0 && takes(port));
    const help = suggest(cell, meant ? [meant.name] : top.ports.map(({ name }) => name));
    // rtlc does not accept hexadecimal digits without a prefix, but the user meant them as a value, not as a comment.
    const isText = filled.length > 0 && !filled.some((text) => isValue(text) || /^[\da-f]+$/i.test(text));
    if (printed && place === 0) {
      extras.set(place, 'cycle');
      if (meant?.name === cell)
        note(line, place, `${at}: this column counts the cycles, so the port ${meant} has none`);
    } else if (extra && !meant && (extra !== 'count' || countsUp(filled))) extras.set(place, extra);
    else if (isText && !meant && !help?.startsWith('did you mean')) {
      extras.set(place, 'comment');
      note(line, place, `${at}: ${quoted(cell)} is no port and has no values, so it is taken for a comment`);
    } else {
      const otherwise = extra && meant && `did you mean ${meant}? If not, name the column \`comment\``;
      refuse(line, place, `${at}: \`${top.name}\` has no port ${quoted(cell)}`, otherwise || help);
    }
  };

  for (const [place, cell] of cells.entries()) {
    const at = `row ${line}, column ${place + 1}`;
    const naming = portNamings[place];
    const fault = naming && faultOf(cell, naming);
    if (fault) refuse(line, place, `${at}: ${fault[0]}`, fault[1]);
    else if (naming && ports.has(naming.ports[0]))
      refuse(line, place, `${at}: ${naming.ports[0]} has a column already`);
    else if (naming) ports.set(naming.ports[0], place);
    else if (cell !== '') readOther(cell, place, at);
  }
  return { ports, extras, printed };
}

/**
 * Finds the carriers of a module. A carrier is a cell that passes a `z` from an input to an output, as a multiplexer, a
 * shift, a register or a memory does in Verilog. Any other cell reads a `z` as `x`.
 */
import { appendTo, sameMembers } from '../../ir/support/collections.js';
import { type Bit, bitsFromDigits, floating, one, unknown } from './bit.js';
import type { Cell } from './cell.js';
import { type Choice, choosers } from './choices.js';
import { isMemoryCell } from './memory-cells.js';
import type { Module } from './parse.js';
import { type Storage, storageOf } from './storage.js';
import { digitsOf } from './values.js';

/** Each of the outputs can take the value of any of the inputs. */
export interface Path {
  readonly inputs: readonly Bit[];
  readonly outputs: readonly Bit[];
}

/** A cell and the ports through which its data comes and goes. */
export interface DataPorts {
  readonly cell: Cell;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** A multiplexer or register has one path for each bit. A shift, an index or a memory has one for all its bits. */
export type Carrier = { readonly paths: readonly Path[] } & (
  | { readonly kind: 'choice'; readonly cell: Cell; readonly choices: readonly Choice[] }
  | { readonly kind: 'storage'; readonly storage: Storage }
  | { readonly kind: 'word'; readonly ports: DataPorts; readonly fillsWithZeros: boolean }
  | { readonly kind: 'memory'; readonly ports: readonly DataPorts[] }
);

const zeroFilling = new Set(['$shl', '$sshl', '$shr', '$sshr', '$shift', '$demux']);

/** The data inputs, one letter each, of cells whose every output bit is a bit of their data. */
const selecting: ReadonlyMap<string, string> = new Map([
  ['$shiftx', 'A'],
  ['$bmux', 'A'],
  ['$bwmux', 'AB'],
  ['$_MUX4_', 'ABCD'],
  ['$_MUX8_', 'ABCDEFGH'],
  ['$_MUX16_', 'ABCDEFGHIJKLMNOP'],
]);

/** Whether a parameter of a register or memory is a value that it stores. */
export function isStoredValue(parameter: string): boolean {
  return /^INIT$|_VALUE$/.test(parameter);
}

function storesZ({ parameters }: Cell): boolean {
  for (const name in parameters) if (isStoredValue(name) && digitsOf(parameters[name])?.includes('z')) return true;
  return false;
}

/** A quick test of whether a module has any `z`. Most have none, and need no search for carriers. */
export function mentionsZ({ cells, nets }: Module): boolean {
  const mentions = (cell: Cell): boolean => {
    for (const port in cell.ports) if (cell.ports[port].includes(floating)) return true;
    return cell.type === '$tribuf' || cell.type === '$_TBUF_' || storesZ(cell);
  };
  return cells.some(mentions) || nets.some(({ attributes }) => String(attributes.init ?? '').includes('z'));
}

/**
 * Yosys builds `p[i] = d` as `p & ~(ones << i) | d << i`, or in old versions with `(ones & d) << i`. The shifts are
 * `$shift` cells, which no Verilog operator makes. Returns the data inputs of these `$and` and `$or` cells.
 */
function maskedWrites(cells: readonly Cell[]): Map<Cell, string> {
  const parts = cells.filter(({ type }) => type === '$and' || type === '$not' || type === '$shift');
  const byLowestBit = new Map(parts.map((cell) => [cell.bits('Y')[0], cell]));
  const behind = (cell: Cell | undefined, port: string, type: string): Cell | undefined => {
    const source = cell && byLowestBit.get(cell.bits(port)[0]);
    if (!cell || source?.type !== type) return undefined;
    return sameMembers(cell.bits(port).slice(0, source.bits('Y').length), source.bits('Y')) ? source : undefined;
  };
  const inputs = new Map<Cell, string>();
  for (const merge of cells.filter(({ type }) => type === '$or')) {
    const kept = behind(merge, 'A', '$and');
    const written = behind(merge, 'B', '$shift');
    if (!kept || !written || !behind(behind(kept, 'B', '$not'), 'A', '$shift')) continue;
    inputs.set(merge, 'AB').set(kept, 'A');
    const cut = behind(written, 'A', '$and');
    if (cut?.bits('A').every((bit) => bit === one)) inputs.set(cut, 'B');
  }
  return inputs;
}

/** The power-up values that `init` attributes give, `z` included. */
function initialBits({ nets }: Module): Map<Bit, Bit> {
  const initial = new Map<Bit, Bit>();
  for (const { bits, attributes } of nets) {
    if (attributes.init === undefined) continue;
    const values = bitsFromDigits(digitsOf(attributes.init) ?? '', bits.length, unknown);
    for (const [at, value] of values.entries()) if (value !== unknown) initial.set(bits[at], value);
  }
  return initial;
}

function storageCarrier(given: Storage, initialOf: ReadonlyMap<Bit, Bit>): Carrier {
  const storage = { ...given, initial: given.output.map((bit) => initialOf.get(bit) ?? unknown) };
  const { cell, data, load, reset, set, initial } = storage;
  // With several asynchronous resets, `proc` routes their values into the set input of a `$dffsr`.
  const setValues = cell.type === '$dffsr' ? set?.bits : undefined;
  const words = [data, load?.value, reset?.value, setValues, initial].filter((word) => Array.isArray(word));
  const paths = storage.output.map((bit, at) => ({ inputs: words.map((word) => word[at]), outputs: [bit] }));
  return { kind: 'storage', storage, paths };
}

export function memoryPorts(cell: Cell): DataPorts {
  if (cell.type.startsWith('$memrd')) return { cell, inputs: [], outputs: ['DATA'] };
  if (/^\$mem(wr|init)/.test(cell.type)) return { cell, inputs: ['DATA'], outputs: [] };
  return { cell, inputs: ['WR_DATA'], outputs: ['RD_DATA'] };
}

function pathThrough(all: readonly DataPorts[]): Path {
  const bitsOf = (side: 'inputs' | 'outputs'): Bit[] =>
    all.flatMap((ports) => ports[side].flatMap((port) => ports.cell.bits(port)));
  const inputs = bitsOf('inputs');
  if (all.some(({ cell }) => storesZ(cell))) inputs.push(floating);
  return { inputs, outputs: bitsOf('outputs') };
}

export function carriersOf(module: Module): Carrier[] {
  const masked = maskedWrites(module.cells);
  const initial = initialBits(module);
  const memories = new Map<string, DataPorts[]>();
  const carriers: Carrier[] = [];
  for (const cell of module.cells) {
    const choose = choosers.get(cell.type);
    const storage = storageOf(cell);
    const letters = selecting.get(cell.type) ?? (zeroFilling.has(cell.type) ? 'A' : masked.get(cell));
    if (choose) {
      const outputs = cell.bits('Y');
      const choices = outputs.map((_, offset) => choose(cell, offset));
      const paths = choices.map(({ values }, offset) => ({ inputs: values, outputs: [outputs[offset]] }));
      carriers.push({ kind: 'choice', cell, choices, paths });
    } else if (letters) {
      const ports = { cell, inputs: [...letters], outputs: ['Y'] };
      carriers.push({ kind: 'word', ports, fillsWithZeros: !selecting.has(cell.type), paths: [pathThrough([ports])] });
    } else if (storage) carriers.push(storageCarrier(storage, initial));
    else if (isMemoryCell(cell)) appendTo(memories, cell.text('MEMID'), memoryPorts(cell));
  }
  for (const ports of memories.values()) carriers.push({ kind: 'memory', ports, paths: [pathThrough(ports)] });
  return carriers;
}

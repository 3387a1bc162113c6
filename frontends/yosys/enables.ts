/**
 * A signal of the IR cannot hold `z`; only a bus can. So a shift, index, register or memory that carries a `z` is built
 * twice, once for the value and once for an enable, with a tri-state buffer behind the two:
 *
 *     q <= low ? 0 : 1'bz;        q_value <= 0;  q_enable <= low;  assign q = q_enable ? q_value : 1'bz;
 */
import { unhandled } from '../../ir/support/exhaustive.js';
import { type Bit, floating, one, runsOf, unknown, zero } from './bit.js';
import { type Carrier, type DataPorts, isStoredValue, mentionsZ, type Path } from './carriers.js';
import type { Cell } from './cell.js';
import { Floating, fixedEnable } from './floating.js';
import { ModuleEdit } from './module-edit.js';
import type { Module } from './parse.js';
import type { Controls, Storage } from './storage.js';
import { digitsOf, plainName, type Values } from './values.js';

type Of<Kind> = Extract<Carrier, { kind: Kind }>;

/** The value bits and enable bits that replace the outputs of a path that can give `z`. */
interface Pair {
  readonly values: readonly Bit[];
  readonly enables: readonly Bit[];
}

/** The parameters for the copy of a memory cell that stores enables: each `z` becomes 0, and each 0 or 1 becomes 1. */
function enableParameters({ parameters }: Cell): Values {
  const entries = Object.entries(parameters).map(([name, value]) => {
    const digits = isStoredValue(name) ? digitsOf(value) : undefined;
    return [name, digits?.replaceAll('0', '1').replaceAll('z', '0') ?? value];
  });
  return Object.fromEntries(entries);
}

class Splitter {
  /** What takes the place of a flip-flop or latch. */
  readonly storages = new Map<Cell, Storage[]>();
  readonly #pairs = new Map<Path, Pair>();
  readonly #values = new Map<Bit, Bit>();
  readonly #enables = new Map<Bit, Bit>();
  readonly #followers: ReadonlySet<Path>;

  constructor(
    private readonly edit: ModuleEdit,
    private readonly floats: Floating,
    carriers: ReadonlySet<Carrier>,
  ) {
    this.#followers = floats.followers(carriers);
    for (const { paths } of carriers) this.#allocate(paths.filter((path) => floats.has(path)));
  }

  split(carrier: Carrier): void {
    switch (carrier.kind) {
      case 'choice':
        this.#splitChoice(carrier);
        break;
      case 'storage':
        this.#splitStorage(carrier);
        break;
      case 'word':
        this.#splitWord(carrier);
        break;
      case 'memory':
        this.#splitMemory(carrier);
        break;
      default:
        unhandled(carrier);
    }
  }

  #allocate(paths: readonly Path[]): void {
    let enables: readonly Bit[] = [];
    for (const path of paths) {
      const values = this.edit.newBits(path.outputs.length);
      if (!this.#followers.has(path)) enables = this.edit.newBits(values.length);
      this.#pairs.set(path, { values, enables });
      for (const [at, bit] of path.outputs.entries()) {
        if (!this.floats.sourceOf(bit)) continue;
        this.#values.set(bit, values[at]);
        this.#enables.set(bit, enables[at]);
      }
    }
  }

  readonly #valueOf = (bit: Bit): Bit => this.#values.get(bit) ?? bit;
  readonly #enableOf = (bit: Bit): Bit => this.#enables.get(bit) ?? fixedEnable(bit);

  /** Adds the tri-state buffers that drive the outputs of some paths, and gives the bits that they read. */
  #buffer(cell: Cell, paths: readonly Path[]): Pair {
    const outputs = paths.flatMap((path) => path.outputs);
    const values = paths.flatMap((path) => this.#pairs.get(path)?.values ?? path.outputs);
    const enables = paths.flatMap((path) => this.#pairs.get(path)?.enables ?? path.outputs.map(() => one));
    for (const { low, width } of runsOf(outputs.length, (at) => enables[at] === enables[at - 1])) {
      if (enables[low] === one) continue;
      const [A, Y] = [values, outputs].map((bits) => bits.slice(low, low + width));
      this.edit.add(cell, '$tribuf', { A, EN: [enables[low]], Y });
    }
    return { values, enables };
  }

  /** The positions of the bits that have an enable of their own. */
  #leaders(paths: readonly Path[]): number[] {
    return [...paths.keys()].filter((at) => this.#pairs.has(paths[at]) && !this.#followers.has(paths[at]));
  }

  #splitChoice({ cell, choices, paths }: Of<'choice'>): void {
    const { values, enables } = this.#buffer(cell, paths);
    const { selects } = choices[0];
    const portsFor = (positions: readonly number[], map: (bit: Bit) => Bit, outputs: readonly Bit[]): Cell['ports'] => {
      const arm = (index: number): Bit[] => positions.map((at) => map(choices[at].values[index]));
      const Y = positions.map((at) => outputs[at]);
      return { A: arm(0), B: selects.flatMap((_, index) => arm(index + 1)), S: selects, Y };
    };
    this.edit.replace(cell, cell.derived('$pmux', portsFor([...paths.keys()], this.#valueOf, values)));
    this.edit.add(cell, '$pmux', portsFor(this.#leaders(paths), this.#enableOf, enables));
  }

  #splitStorage({ storage, paths }: Of<'storage'>): void {
    const { cell, data, load, reset, set, clear, initial } = storage;
    const { values, enables } = this.#buffer(cell, paths);
    const leaders = this.#leaders(paths);
    const picked = (bits: readonly Bit[]): Bit[] => leaders.map((at) => bits[at]);
    const storing = (output: readonly Bit[], map: (bits: readonly Bit[]) => Bit[]): Storage => ({
      ...storage,
      output,
      data: Array.isArray(data) ? map(data) : undefined,
      load: load && { ...load, value: map(load.value) },
      reset: reset && { ...reset, value: map(reset.value) },
      initial: initial && map(initial),
    });
    // While the enable is 0 the value does not matter. It is 0, because some tools refuse a reset to `x`.
    const value = storing(values, (bits) => bits.map((bit) => (bit === floating ? zero : this.#valueOf(bit))));
    const enable = storing(picked(enables), (bits) => picked(bits).map(this.#enableOf));
    if (set && clear) {
      // Setting and clearing both give a value that is driven.
      const active = ({ bits, high }: Controls): Bit[] => (high ? picked(bits) : this.#inverse(cell, picked(bits)));
      const Y = this.edit.newBits(leaders.length);
      this.edit.add(cell, '$or', { A: active(set), B: active(clear), Y });
      enable.set = { bits: Y, high: true };
      enable.clear = { bits: Y.map(() => zero), high: true };
    }
    this.edit.nameAfter(storage.output, 'value', value.output);
    this.edit.nameAfter(storage.output, 'enable', enable.output);
    this.storages.set(cell, [value, enable]);
  }

  #splitWord({ ports, fillsWithZeros, paths }: Of<'word'>): void {
    const { cell } = ports;
    const { values, enables } = this.#buffer(cell, paths);
    this.#keepValues(ports, values);
    const copy = { ...cell.ports, Y: fillsWithZeros ? this.edit.newBits(enables.length) : enables };
    // The zeros that a shift brings in are driven, so its copy works on bits that are 1 where the value floats.
    const inputs = ports.inputs.map((port) => {
      const bits = cell.bits(port).map(this.#enableOf);
      return [port, fillsWithZeros ? this.#inverse(cell, bits) : bits];
    });
    this.edit.add(cell, cell.type, { ...copy, ...Object.fromEntries(inputs) }, cell.parameters);
    if (fillsWithZeros) this.edit.add(cell, '$not', { A: copy.Y, Y: enables });
  }

  #splitMemory({ ports: all, paths }: Of<'memory'>): void {
    const { values, enables } = this.#buffer(all[0].cell, paths);
    const MEMID = this.edit.copyMemory(plainName(all[0].cell.text('MEMID')), 'enable');
    let end = 0;
    for (const ports of all) {
      const { cell, inputs, outputs } = ports;
      const low = end;
      for (const port of outputs) end += cell.bits(port).length;
      this.#keepValues(ports, values.slice(low, end));
      const copy = { ...cell.ports };
      for (const port of inputs) copy[port] = cell.bits(port).map(this.#enableOf);
      for (const port of outputs) copy[port] = enables.slice(low, end);
      this.edit.add(cell, cell.type, copy, { ...enableParameters(cell), MEMID });
    }
  }

  /** Reconnects a cell so that it handles only the values, and not the enables. */
  #keepValues({ cell, inputs, outputs }: DataPorts, values: readonly Bit[]): void {
    const ports = { ...cell.ports };
    for (const port of inputs) ports[port] = cell.bits(port).map(this.#valueOf);
    for (const port of outputs) ports[port] = values;
    this.edit.replace(cell, cell.withPorts(ports));
  }

  #inverse(origin: Cell, A: readonly Bit[]): Bit[] {
    const Y = this.edit.newBits(A.length);
    this.edit.add(origin, '$not', { A, Y });
    return Y;
  }
}

/** Puts a bus that nothing drives in the place of each constant `z` on an input of an instance. */
function releaseInputs(instance: Cell, edit: ModuleEdit): void {
  const ports = { ...instance.ports };
  const directions = { ...instance.directions };
  const Y: Bit[] = [];
  for (const [port, bits] of Object.entries(ports)) {
    if (!bits.includes(floating) || (directions[port] ?? 'input') !== 'input') continue;
    directions[port] = 'input';
    ports[port] = bits.map((bit) => (bit === floating ? edit.newBits(1)[0] : bit));
    for (const [at, bit] of bits.entries()) if (bit === floating) Y.push(ports[port][at]);
  }
  if (Y.length === 0) return;
  edit.add(instance, '$tribuf', { A: Y.map(() => unknown), EN: [zero], Y });
  edit.replace(instance, instance.withPorts(ports, directions));
}

/**
 * Rewrites a module so that only multiplexers and tri-state buffers carry `z`. For each flip-flop or latch that held a
 * `z`, `storages` has the two that replace it.
 */
export function withEnables(
  module: Module,
  isInstance: (cell: Cell) => boolean,
): { module: Module; storages: ReadonlyMap<Cell, readonly Storage[]> } {
  if (!mentionsZ(module)) return { module, storages: new Map() };
  const instances = module.cells.filter(isInstance);
  const floats = new Floating(module);
  const carriers = floats.needingEnables(instances);
  const edit = new ModuleEdit(module);
  const splitter = new Splitter(edit, floats, carriers);
  for (const carrier of carriers) splitter.split(carrier);
  for (const instance of instances) releaseInputs(instance, edit);
  return { module: edit.result, storages: splitter.storages };
}

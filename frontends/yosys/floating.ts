/** Follows each `z` in a module to the places where it differs from `x`: ports, instances, and nets with several drivers. */
import { appendTo } from '../../ir/support/collections.js';
import { reachable } from '../../ir/support/walk.js';
import { type Bit, floating, one, unknown, zero } from './bit.js';
import { type Carrier, carriersOf, memoryPorts, type Path } from './carriers.js';
import type { Cell } from './cell.js';
import { rules } from './cell-types.js';
import { isMemoryCell } from './memory-cells.js';
import type { Module } from './parse.js';
import { type Storage, storageOf } from './storage.js';

/** The constant enable of a bit that no carrier can set to `z`. It is 0 for `z`, `x` for `x`, and otherwise 1. */
export function fixedEnable(bit: Bit): Bit {
  if (bit === floating) return zero;
  return bit === unknown ? unknown : one;
}

/** The ports through which a cell drives its nets, or may do so. */
export function drivingPorts(cell: Cell): readonly string[] {
  const rule = rules.get(cell.type);
  if (rule) return rule.outputs;
  if (storageOf(cell)) return ['Q'];
  if (isMemoryCell(cell)) return memoryPorts(cell).outputs;
  return Object.keys(cell.ports).filter((port) => cell.directions?.[port] !== 'input');
}

/** The nets with several drivers, where the outside of an `inout` counts as one. */
function sharedBits({ nets, cells }: Module): Set<Bit> {
  const vectors = [
    ...nets.filter(({ direction }) => direction === 'input' || direction === 'inout').map(({ bits }) => bits),
    ...cells.flatMap((cell) => drivingPorts(cell).map((port) => cell.bits(port))),
  ];
  const driven = new Set<Bit>();
  const shared = new Set<Bit>();
  for (const bits of vectors) for (const bit of bits) if (bit >= 0) (driven.has(bit) ? shared : driven).add(bit);
  return shared;
}

export class Floating {
  readonly #shared: ReadonlySet<Bit>;
  readonly #carriers = new Map<Path, Carrier>();
  /** The path that alone drives a bit. Whatever reads a shared net reads a bus, so the search ends there. */
  readonly #sources = new Map<Bit, Path>();
  readonly #floating: ReadonlySet<Path>;

  constructor(private readonly module: Module) {
    this.#shared = sharedBits(module);
    for (const carrier of carriersOf(module)) for (const path of carrier.paths) this.#carriers.set(path, carrier);
    const paths = [...this.#carriers.keys()];
    for (const path of paths) {
      for (const bit of path.outputs) if (bit >= 0 && !this.#shared.has(bit)) this.#sources.set(bit, path);
    }
    const readers = new Map<Path, Path[]>();
    for (const path of paths) for (const source of this.#pathsTo(path.inputs)) appendTo(readers, source, path);
    const origins = paths.filter(({ inputs }) => inputs.includes(floating));
    this.#floating = reachable(origins, (path) => readers.get(path) ?? []);
  }

  /** Whether a path can give `z`. */
  has(path: Path): boolean {
    return this.#floating.has(path);
  }

  /** The path that alone drives a bit, if it can give `z`. */
  sourceOf(bit: Bit): Path | undefined {
    const path = this.#sources.get(bit);
    return path && this.has(path) ? path : undefined;
  }

  /**
   * The carriers that need a separate enable. These are the shifts, indexes, registers and memories whose `z` reaches a
   * port, an instance or a shared net, and every carrier that passes a `z` to them. For the other multiplexers, `Buses`
   * computes the enable.
   */
  needingEnables(instances: readonly Cell[]): Set<Carrier> {
    const leaving = [
      ...this.module.nets.flatMap(({ direction, bits }) => (direction ? bits : [])),
      ...instances.flatMap(({ ports }) => Object.values(ports).flat()),
    ];
    const onBuses = [...this.#floating].filter(({ outputs }) => outputs.some((bit) => this.#shared.has(bit)));
    const floatingTo = (bits: readonly Bit[]): Path[] => this.#pathsTo(bits).filter((path) => this.has(path));
    const seen = reachable(floatingTo(leaving).concat(onBuses), ({ inputs }) => floatingTo(inputs));
    const carriersOn = (paths: readonly Path[]): Carrier[] => paths.flatMap((path) => this.#carriers.get(path) ?? []);
    const needing = reachable(
      carriersOn([...seen]).filter(({ kind }) => kind !== 'choice'),
      ({ paths }) => carriersOn(floatingTo(paths.flatMap(({ inputs }) => inputs))),
    );
    for (const carrier of needing) if (carrier.kind === 'storage') this.#checkStorage(carrier.storage, carrier.paths);
    return needing;
  }

  /** The bits of multiplexers and registers that always float together with the bit below, and so share its enable. */
  followers(carriers: Iterable<Carrier>): Set<Path> {
    const below = new Map<Path, Path>();
    for (const carrier of carriers) {
      if (carrier.kind === 'storage' && carrier.storage.set) continue;
      const { paths } = carrier;
      for (const [at, path] of paths.entries()) {
        if (at > 0 && this.has(path) && this.has(paths[at - 1])) below.set(path, paths[at - 1]);
      }
    }
    // Neighbours are assumed to be alike until an input differs. This also works for the feedback of a register.
    const dependents = new Map<Path, Path[]>();
    const mayBeAlike = (path: Path, upper: Bit, lower: Bit): boolean => {
      const source = this.sourceOf(upper);
      const lowerSource = this.sourceOf(lower);
      if (!source || !lowerSource) return source === lowerSource && fixedEnable(upper) === fixedEnable(lower);
      if (upper === lower) return true;
      appendTo(dependents, source, path);
      return below.get(source) === lowerSource;
    };
    const unlike = [...below]
      .filter(([path, lower]) => !path.inputs.every((bit, at) => mayBeAlike(path, bit, lower.inputs[at])))
      .map(([path]) => path);
    for (const path of reachable(unlike, (each) => dependents.get(each) ?? [])) below.delete(path);
    return new Set(below.keys());
  }

  #pathsTo(bits: readonly Bit[]): Path[] {
    return [...new Set(bits.flatMap((bit) => this.#sources.get(bit) ?? []))];
  }

  #checkStorage({ cell, output, set }: Storage, paths: readonly Path[]): void {
    const help = "store the value and an enable, and write `enable ? value : 'bz` after them";
    if (cell.type === '$dffsr' && set?.bits.some((bit) => bit === floating || this.sourceOf(bit))) {
      cell.unsupported('a register with several asynchronous resets cannot be reset to `z`', help);
    }
    const onBus = new Set(output.filter((bit) => this.#shared.has(bit)));
    if (onBus.size === 0) return;
    // Yosys gives both sides of an `assign` one net, so holding the value looks the same as loading it from the bus.
    const feeding = reachable(paths, ({ inputs }) =>
      this.#pathsTo(inputs).filter((path) => this.#carriers.get(path)?.kind !== 'storage'),
    );
    if ([...feeding].some(({ inputs }) => inputs.some((bit) => onBus.has(bit)))) {
      const message = 'a register that holds `z` shares its net with another driver and also reads that net';
      cell.unsupported(`${message}, so the netlist does not say whether it reads itself or the bus`, help);
    }
  }
}

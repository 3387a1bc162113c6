import type { YosysMemory } from '../../ir/formats/yosys-json.js';
import type { Bit } from './bit.js';
import { type Cell, noValues } from './cell.js';
import type { Module, Net } from './parse.js';
import { plainName, type Values } from './values.js';

/** Collects new nets, cells and memories for a module that has not been imported yet. */
export class ModuleEdit {
  readonly #replaced = new Map<Cell, Cell>();
  readonly #cells: Cell[] = [];
  readonly #nets: Net[] = [];
  readonly #memories: Map<string, YosysMemory>;
  readonly #taken: Set<string>;
  #bitLimit: number;
  #places: Map<Bit, { readonly net: Net; readonly position: number }> | undefined;

  constructor(private readonly module: Module) {
    const { nets, cells, memories } = module;
    this.#bitLimit = module.bitLimit;
    this.#memories = new Map(memories);
    const names = [nets.map(({ name }) => name), cells.map(({ key }) => plainName(key)), [...memories.keys()]];
    this.#taken = new Set(names.flat());
  }

  get result(): Module {
    const { definition, nets, cells } = this.module;
    return {
      definition,
      nets: nets.concat(this.#nets),
      cells: cells.map((cell) => this.#replaced.get(cell) ?? cell).concat(this.#cells),
      memories: this.#memories,
      bitLimit: this.#bitLimit,
    };
  }

  newBits(count: number): Bit[] {
    return Array.from({ length: count }, () => this.#bitLimit++);
  }

  /** Adds a cell that has the place of `origin` in the source. */
  add(origin: Cell, type: string, ports: Cell['ports'], parameters?: Values): void {
    this.#cells.push(origin.derived(type, ports, parameters));
  }

  replace(cell: Cell, replacement: Cell): void {
    this.#replaced.set(cell, replacement);
  }

  /** Gives `bits` a name such as `q_enable`, if the net of `original` has a name. */
  nameAfter(original: readonly Bit[], suffix: string, bits: readonly Bit[]): void {
    const place = this.#placeOf(original[0]);
    if (!place) return;
    const { net, position } = place;
    const base = net.bits.length > original.length ? `${net.name}_${position}` : net.name;
    const name = this.#freeName(`${base}_${suffix}`);
    const attributes = net.attributes.src === undefined ? noValues : { src: net.attributes.src };
    this.#nets.push({ ...net, name, bits, direction: undefined, offset: 0, upto: false, attributes });
  }

  /** Declares another memory of the same size, and gives its name. */
  copyMemory(original: string, suffix: string): string {
    const name = this.#freeName(`${original}_${suffix}`);
    const memory = this.#memories.get(original);
    if (memory) this.#memories.set(name, memory);
    return name;
  }

  #freeName(base: string): string {
    let name = base;
    for (let count = 1; this.#taken.has(name); count++) name = `${base}_${count}`;
    this.#taken.add(name);
    return name;
  }

  /** The ports come first among the nets, so the name of a variable wins over that of a port that it drives. */
  #placeOf(bit: Bit): { readonly net: Net; readonly position: number } | undefined {
    this.#places ??= new Map(
      this.module.nets.flatMap((net) =>
        net.hidden ? [] : net.bits.map((each, position) => [each, { net, position }]),
      ),
    );
    return this.#places.get(bit);
  }
}

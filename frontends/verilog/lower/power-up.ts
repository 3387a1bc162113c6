/** Runs the `initial` blocks of a module and the values in its declarations. They leave constants, and no hardware. */
import type { Bits } from '../../../ir/core/bits.js';
import type { Host } from '../execute/host.js';
import { Machine } from '../execute/machine.js';
import { addressAt } from '../execute/memories.js';
import { addLocalMask, Elements, type Slot } from '../execute/storage.js';
import type { Module } from '../model/design.js';
import type { StatementOf, Variable } from '../model/tree.js';
import { unpackedParts } from '../model/types.js';
import { plain, unassigned, type Value } from '../model/values.js';
import { type Report, unsupported } from '../text/faults.js';
import type { Files, Position } from '../text/sources.js';
import { loadContents } from './contents.js';

export class PowerUp implements Host {
  readonly #storages = new Map<Variable, Elements>();
  readonly #inputs: ReadonlySet<Variable>;
  readonly #reader: Machine = new Machine(this);

  constructor(
    { initialisers, parts, ports }: Module,
    readonly files: Files,
    readonly report: Report,
  ) {
    this.#inputs = new Set(ports.filter(({ direction }) => direction !== 'output').map(({ variable }) => variable));
    const bodies = [...initialisers, ...parts.flatMap((part) => (part.kind === 'initial' ? [part.body] : []))];
    for (const body of bodies) report.attempt(body.at, () => new Machine(this).run(body));
  }

  storageOf(variable: Variable): Elements {
    const { usage, name } = variable;
    const isDriven = this.#inputs.has(variable) || (usage.writers > 0 && !usage.procedural);
    const refuse = (at: Position): never =>
      unsupported(at, `a power-up value that depends on the signal \`${name}\``, 'use a constant, or a reset');
    const storage = this.#storages.get(variable) ?? new Elements(variable, undefined, isDriven ? refuse : undefined);
    this.#storages.set(variable, storage);
    return storage;
  }

  addMask(variable: Variable, slot?: Slot): Slot | undefined {
    variable.usage.floats = true;
    return slot && addLocalMask(slot);
  }

  load(statement: StatementOf<'load'>, machine: Machine): void {
    loadContents(statement, machine, this.files, this.report);
  }

  isAssigned(variable: Variable): boolean {
    return this.#storages.get(variable)?.slots.some(({ version }) => version) ?? false;
  }

  /** Some bits of a variable, unless all are `x`. */
  valueOf(variable: Variable, offset: number, width: number): Value | undefined {
    const storage = this.#storages.get(variable);
    if (!storage || !this.isAssigned(variable))
      return variable.type.fourState ? undefined : plain(unassigned(width, variable.type));
    storage.refuse = undefined;
    const value = this.#reader.read(storage, offset, width, variable.at);
    return value.z || value.bits.constant?.unknown !== (1n << BigInt(width)) - 1n ? value : undefined;
  }

  /** The words of an array by address. */
  wordsOf(variable: Variable): (Bits | undefined)[] {
    const { dimensions, element } = unpackedParts(variable.type);
    const storage = this.storageOf(variable);
    const zeros = variable.type.fourState ? 0 : variable.type.width / element.width;
    const words = new Array<Bits | undefined>(zeros).fill(unassigned(element.width, element).constant);
    storage.slots.forEach((slot, position) => {
      if (slot.version)
        words[addressAt(dimensions, position)] = this.#reader.read(
          storage,
          slot.offset,
          slot.width,
          variable.at,
        ).bits.constant;
    });
    return Array.from(words);
  }
}

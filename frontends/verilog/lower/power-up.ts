/** Runs the `initial` blocks of a module and the values in its declarations. They leave constants, and no hardware. */
import type { Bits } from '../../../ir/core/bits.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Host } from '../execute/host.js';
import { Machine } from '../execute/machine.js';
import { addressAt } from '../execute/memories.js';
import { addLocalMask, Elements, Slot, type Storage } from '../execute/storage.js';
import type { Module } from '../model/design.js';
import type { Expression, StatementOf, Variable } from '../model/tree.js';
import { isUnpacked, unpackedParts } from '../model/types.js';
import { plain, unassigned, type Value } from '../model/values.js';
import { type Report, unsupported } from '../text/faults.js';
import type { Files, Position } from '../text/sources.js';
import { loadContents } from './contents.js';

function failOnSignal({ name }: Variable, at: Position): never {
  unsupported(at, `a power-up value that depends on the signal \`${name}\``, 'use a constant, or a reset');
}

export class PowerUp implements Host {
  readonly #storages = new Map<Variable, Elements>();
  readonly #inputs: ReadonlySet<Variable>;
  /** The nets that one continuous assignment drives whole, with the expression. */
  readonly #assigned = new Map<Variable, Expression>();
  readonly #wires = new Map<Variable, Storage>();
  /** What such an expression sees. It must not read a variable that changes later. */
  readonly #inWires: Host = {
    storageOf: (variable, at) => (variable.usage.procedural ? failOnSignal(variable, at) : this.storageOf(variable)),
    addMask: (variable, slot) => this.addMask(variable, slot),
    load: (statement, machine) => this.load(statement, machine),
  };
  readonly #reader: Machine = new Machine(this);

  constructor(
    { initialisers, parts, ports }: Module,
    readonly files: Files,
    readonly report: Report,
  ) {
    this.#inputs = new Set(ports.filter(({ direction }) => direction !== 'output').map(({ variable }) => variable));
    for (const part of parts) {
      if (part.kind !== 'continuous' || part.target.kind !== 'variable' || part.weak) continue;
      const { variable } = part.target;
      if (variable.usage.writers === 1 && !this.#inputs.has(variable) && !isUnpacked(variable.type))
        this.#assigned.set(variable, part.value);
    }
    const bodies = [...initialisers, ...parts.flatMap((part) => (part.kind === 'initial' ? [part.body] : []))];
    for (const body of bodies) report.attempt(body.at, () => new Machine(this).run(body));
  }

  storageOf(variable: Variable): Storage {
    const assigned = this.#assigned.get(variable);
    return assigned ? this.#wireFor(variable, assigned) : this.#elementsOf(variable);
  }

  #elementsOf(variable: Variable): Elements {
    const { usage } = variable;
    const isDriven = this.#inputs.has(variable) || (usage.writers > 0 && !usage.procedural);
    const storage =
      this.#storages.get(variable) ??
      new Elements(variable, undefined, isDriven ? (at) => failOnSignal(variable, at) : undefined);
    this.#storages.set(variable, storage);
    return storage;
  }

  /** A wire can be read at power-up if it is assigned a constant. */
  #wireFor(variable: Variable, assigned: Expression): Storage {
    let bits: RtlSignal | undefined;
    let isStarted = false;
    const read = (at: Position): RtlSignal => {
      if (bits || isStarted) return bits ?? failOnSignal(variable, at);
      isStarted = true;
      const value = new Machine(this.#inWires).evaluate(assigned);
      bits = value.z ? failOnSignal(variable, at) : value.bits;
      return bits;
    };
    const slot = new Slot(variable, 0, variable.type.width, read);
    const storage = this.#wires.get(variable) ?? { kind: 'slots', variable, slotAt: () => slot };
    this.#wires.set(variable, storage);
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
    const storage = this.#elementsOf(variable);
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

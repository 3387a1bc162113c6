import type { Memory } from '../memory.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../signal.js';
import { OrderedSet, withMember, withoutMember } from '../support/collections.js';
import { fail, failAt, spanAt } from '../support/diagnostics.js';
import { unhandled } from '../support/exhaustive.js';
import type { SourceLocation } from '../support/location.js';
import type { Bits } from './bits.js';
import type { Cell, Clocking, Instance } from './cells.js';
import { type Declaration, newDeclaration } from './declaration.js';
import { newRegister, newSignal } from './new-signal.js';
import { forEachRead, forEachWrite, type Node } from './nodes.js';
import { OperatorTable } from './operator-table.js';
import type { Operation, Operator } from './operators.js';
import { bodiesOf, forEachStatement, type Statement } from './statements.js';
import type { Type } from './types.js';

function freezeStatement(statement: Statement): void {
  Object.freeze(statement);
  switch (statement.kind) {
    case 'assign':
      return;
    case 'process':
      Object.freeze(statement.sensitivity);
      break;
    case 'if':
    case 'switch': {
      const arms = statement.kind === 'if' ? statement.branches : statement.cases;
      for (const arm of arms) Object.freeze(arm);
      Object.freeze(arms);
      break;
    }
    default:
      unhandled(statement);
  }
  for (const body of bodiesOf(statement)) Object.freeze(body);
}

/** The contents of a netlist. Only the edit methods here update the `drivers` and `endpoints` of signals. */
export abstract class NetlistStore {
  /** By id, with holes where signals were removed or ids went to constants. */
  readonly #signals: (RtlSignal | undefined)[] = [];
  #signalList: readonly RtlSignal[] | undefined;
  readonly #ports: RtlSignal[] = [];
  readonly #named = new Map<string, RtlSignal>();
  readonly #constants = new Map<number | string, RtlSignal>();
  readonly #operators = new OperatorTable();
  readonly #statements = new OrderedSet<Statement>();
  readonly #cells = new OrderedSet<Cell>();
  readonly #instances = new OrderedSet<Instance>();
  readonly #memories = new OrderedSet<Memory>();

  /** @internal */
  protected abstract get netlist(): RtlNetlist;
  /** @internal Turns what the builder has drafted into statements. Whatever reads statements or links calls it. */
  abstract flush(): void;

  /** In declaration order. */
  get ports(): readonly RtlSignal[] {
    return this.#ports;
  }
  /**
   * Declared signals and operator results, oldest first. This list and those below are snapshots, so you may edit the
   * netlist while you iterate over them.
   */
  get signals(): readonly RtlSignal[] {
    this.#signalList ??= this.#signals.filter((signal) => signal !== undefined);
    return this.#signalList;
  }
  /** The top-level statements, in program order. */
  get statements(): readonly Statement[] {
    this.flush();
    return this.#statements.toArray();
  }
  /** Flip-flops, instances, memory ports and the other nodes that are neither operators nor statements. */
  get cells(): readonly Cell[] {
    return this.#cells.toArray();
  }
  get instances(): readonly Instance[] {
    return this.#instances.toArray();
  }
  get memories(): readonly Memory[] {
    return this.#memories.toArray();
  }

  /** The port, wire or register that its author gave this name. */
  findSignal(name: string): RtlSignal | undefined {
    return this.#named.get(name);
  }

  /** @internal Above every id so far, for tables that are indexed by id. */
  get idLimit(): number {
    return this.#signals.length;
  }

  /** @internal */
  hasSignal(signal: RtlSignal): boolean {
    return this.#signals[signal.id] === signal;
  }

  /** Appends a top-level statement and freezes it. */
  addStatement(statement: Statement): void {
    this.flush();
    this.#checkMembers(statement);
    this.#insertStatement(statement);
  }

  /** Puts any number of statements in the place of a top-level one. */
  replaceStatement(old: Statement, replacement: Statement | readonly Statement[]): void {
    this.flush();
    if (!this.#statements.has(old)) fail('edit', `the statement is not at the top level of \`${this.netlist.name}\``);
    const statements = 'kind' in replacement ? [replacement] : replacement;
    for (const statement of statements) this.#checkMembers(statement);
    const follower = this.#statements.delete(old);
    this.#unlink(old);
    for (const statement of statements) this.#insertStatement(statement, follower);
  }

  removeStatement(statement: Statement): void {
    this.replaceStatement(statement, []);
  }

  /** Removes a signal that nothing reads or assigns any more. A register takes its `next` with it. */
  removeSignal(signal: RtlSignal): void {
    this.flush();
    if (signal.constant || !this.hasSignal(signal)) fail('edit', `${signal} is no signal of \`${this.netlist.name}\``);
    if (signal.operator && !signal.readers) {
      this.#operators.delete(signal.operator);
      for (const operand of signal.operator.operands) operand.readers = withoutMember(operand.readers, signal.operator);
      this.#forget(signal);
      return;
    }
    const parts = signal.isRegister() ? [signal, signal.next] : [signal];
    const attached = parts.flatMap(({ declaration }): Cell[] => (declaration.fallback ? [declaration.fallback] : []));
    if (signal.isRegister()) attached.push(...signal.drivers.filter((driver) => driver.kind === 'flipflop'));
    const own = new Set<Node>(attached);
    if (signal.register || parts.some((part) => [...part.drivers, ...part.endpoints].some((node) => !own.has(node)))) {
      fail('edit', `${signal} is still in use`, 'remove or replace its drivers and endpoints first');
    }
    for (const cell of attached) this.removeCell(cell);
    for (const part of parts) this.#forget(part);
    if (signal.direction) this.#ports.splice(this.#ports.indexOf(signal), 1);
    if (this.#named.get(signal.name) === signal) this.#named.delete(signal.name);
  }

  /** @internal Appends a cell, or puts it before another. Among the write ports of a memory, order matters. */
  addCell(cell: Cell, before?: Cell, beforeOfKind?: Cell): void {
    this.#checkMembers(cell);
    this.#link(Object.freeze(cell));
    this.#cells.add(cell, before);
    switch (cell.kind) {
      case 'fallback':
        cell.target.declaration.fallback = cell;
        break;
      case 'tristate':
        cell.target.declaration.bus = true;
        break;
      case 'read':
      case 'write':
        cell.memory.ports.add(cell, beforeOfKind);
        break;
      case 'instance':
        this.#instances.add(cell, beforeOfKind?.kind === 'instance' ? beforeOfKind : undefined);
        for (const { port, signal } of cell.connections) if (port.bus) signal.declaration.bus = true;
        break;
      case 'flipflop':
      case 'assertion':
        break;
      default:
        unhandled(cell);
    }
  }

  /** @internal Puts a cell of the same kind in the place of another, or nothing. */
  replaceCell(old: Cell, replacement: Cell | undefined): void {
    if (!this.#cells.has(old)) fail('edit', `the ${old.kind} is not in \`${this.netlist.name}\``);
    const follower = this.#cells.delete(old);
    let followerOfKind: Cell | undefined;
    switch (old.kind) {
      case 'fallback':
        old.target.declaration.fallback = undefined;
        break;
      case 'read':
      case 'write':
        followerOfKind = old.memory.ports.delete(old);
        break;
      case 'instance':
        followerOfKind = this.#instances.delete(old);
        break;
      case 'flipflop':
      case 'tristate':
      case 'assertion':
        break;
      default:
        unhandled(old);
    }
    this.#unlink(old);
    if (replacement) this.addCell(replacement, follower, followerOfKind);
  }

  /** @internal */
  removeCell(cell: Cell): void {
    this.replaceCell(cell, undefined);
  }

  /** @internal */
  addMemory(memory: Memory): void {
    this.#memories.add(memory);
  }

  /** @internal Removes a memory with its ports. */
  removeMemory(memory: Memory): void {
    for (const port of memory.ports.toArray()) this.removeCell(port);
    this.#memories.delete(memory);
  }

  /**
   * @internal Declares a wire. Give a `name` that the author chose, or one marked `invented`, which need not be
   * unique. A wire with neither is named after its use when it is printed.
   */
  addWire(type: Type, details: Partial<Declaration> = {}): RtlSignal {
    return this.#declare(newSignal(this.netlist, this.idLimit, type), details);
  }

  /** @internal Declares a register. Without a `clocking`, the caller adds its flip-flop once the clock is at hand. */
  addRegister(
    type: Type,
    details: Partial<Declaration>,
    clocking?: Clocking,
    resetValues: readonly Bits[] = [],
  ): RtlSyncSignal {
    const { name, location, symbols } = details;
    this.#checkFree(details);
    const next = this.addWire(type, { name: name ? `${name}_next` : '', invented: true, location, symbols });
    const output = this.#declare(newRegister(this.netlist, this.idLimit, next), details);
    next.declaration.register = output;
    if (clocking) this.addCell({ kind: 'flipflop', output, clocking, resetValues });
    return output;
  }

  /** @internal Removes a register's flip-flop. It and its `next` stay, as plain wires, so a port keeps its connections. */
  dissolveRegister(register: RtlSyncSignal): void {
    for (const driver of register.drivers) if (driver.kind === 'flipflop') this.removeCell(driver);
    register.next.declaration.register = undefined;
  }

  /** @internal Turns a port into a plain wire. No instance may connect to it any more. */
  removePort(port: RtlSignal): void {
    this.#ports.splice(this.#ports.indexOf(port), 1);
    port.declaration.direction = undefined;
  }

  /** @internal Gives a declared signal another name. */
  rename(signal: RtlSignal, name: string, invented: boolean): void {
    if (this.#named.get(signal.name) === signal) this.#named.delete(signal.name);
    this.#checkFree({ name, invented });
    Object.assign(signal.declaration, { name, invented });
    if (!invented) this.#named.set(name, signal);
    if (signal.isRegister()) signal.next.declaration.name = name && `${name}_next`;
  }

  /** @internal The one constant of this type and value. */
  constantOf(type: Type, bits: Bits): RtlSignal {
    const shape = type.width * 2 + Number(type.signed);
    const key =
      shape < 1024 && bits.unknown === 0n && bits.value < 0x1_0000_0000n
        ? Number(bits.value) * 1024 + shape
        : `${shape} ${bits.value.toString(32)} ${bits.unknown.toString(32)}`;
    let signal = this.#constants.get(key);
    if (!signal) {
      signal = newSignal(this.netlist, this.idLimit, type);
      signal.constant = bits;
      this.#signals.push(undefined);
      this.#constants.set(key, signal);
    }
    return signal;
  }

  /** @internal The one result of an operation on signals of this netlist. Call it through `expressions.ts`. */
  resultOf(operation: Operation): RtlSignal {
    const existing = this.#operators.find(operation);
    if (existing) return existing;
    const { op, operands, type, offset, undefinedAs } = operation;
    const result = newSignal(this.netlist, this.idLimit, type);
    const operator: Operator = { kind: 'operator', op, operands, type, offset, undefinedAs, result };
    result.operator = operator;
    for (const operand of operands) if (!operand.constant) operand.readers = withMember(operand.readers, operator);
    this.#operators.add(operator);
    this.#remember(result);
    return result;
  }

  /**
   * @internal The signal as a member of this netlist. A constant may come from anywhere; any other signal must be a
   * member already.
   */
  own(signal: RtlSignal): RtlSignal {
    if (this.hasSignal(signal)) return signal;
    let current = signal;
    while (current.successor) current = current.successor;
    if (current.constant)
      return current.netlist === this.netlist ? current : this.constantOf(current.type, current.constant);
    this.#checkMember(current);
    return current;
  }

  #checkMember(signal: RtlSignal): void {
    if (this.hasSignal(signal)) return;
    const { name } = this.netlist;
    if (signal.netlist === this.netlist) fail('edit', `${signal} was removed from \`${name}\``);
    const message = `${signal} belongs to the netlist \`${signal.netlist?.name}\`, not to \`${name}\``;
    fail('foreign-signal', message, 'pass it through a port, with `m.instance(…)`');
  }

  /** Call this before any link changes, so that a refused edit leaves the netlist unchanged. */
  #checkMembers(node: Statement | Cell): void {
    forEachRead(node, (signal) => signal.constant ?? this.#checkMember(signal));
    forEachWrite(node, (signal) => this.#checkMember(signal));
  }

  #checkFree({ name, invented, location }: Partial<Declaration>): void {
    const first = name && !invented ? this.#named.get(name) : undefined;
    if (first) failDuplicate(this.netlist, `a signal named ${first}`, location, first.location);
  }

  #declare<S extends RtlSignal>(signal: S, details: Partial<Declaration>): S {
    this.#checkFree(details);
    const name = details.name ?? '';
    signal.declaration = Object.assign(newDeclaration(name, name === ''), details);
    signal.hidden = signal.declaration.invented;
    if (signal.direction) this.#ports.push(signal);
    if (signal.direction === 'inout' || signal.pull) signal.declaration.bus = true;
    if (!signal.declaration.invented) this.#named.set(name, signal);
    this.#remember(signal);
    return signal;
  }

  #remember(signal: RtlSignal): void {
    this.#signals.push(signal);
    this.#signalList = undefined;
  }

  #forget(signal: RtlSignal): void {
    this.#signals[signal.id] = undefined;
    this.#signalList = undefined;
  }

  #insertStatement(statement: Statement, before?: Statement): void {
    if (this.#statements.has(statement)) fail('edit', `the statement is in \`${this.netlist.name}\` already`);
    this.#link(statement);
    forEachStatement(statement, freezeStatement);
    this.#statements.add(statement, before);
  }

  #link(node: Statement | Cell): void {
    forEachRead(node, (signal) => {
      if (!signal.constant) signal.readers = withMember(signal.readers, node);
    });
    forEachWrite(node, (signal) => {
      signal.writers = withMember(signal.writers, node);
    });
  }

  #unlink(node: Statement | Cell): void {
    forEachRead(node, (signal) => {
      signal.readers = withoutMember(signal.readers, node);
    });
    forEachWrite(node, (signal) => {
      signal.writers = withoutMember(signal.writers, node);
    });
  }
}

export function failDuplicate(
  netlist: RtlNetlist,
  what: string,
  second?: SourceLocation,
  first?: SourceLocation,
): never {
  const spans = [...spanAt(second), ...spanAt(first, 'the first one')];
  failAt(spans, 'duplicate-name', `\`${netlist.name}\` already has ${what}`, 'give one of them another name');
}

/** Notes how the code of a module reads and writes its variables. That decides which arrays can be memories. */
import type { Expression, Subroutine, Variable } from '../model/tree.js';
import { isUnpacked } from '../model/types.js';

/** What one process, assignment or subroutine touches. */
export class Footprint {
  readonly reads = new Set<Variable>();
  readonly writes = new Set<Variable>();
  /** The arrays that have had a blocking assignment so far. */
  readonly blocking = new Set<Variable>();
  readonly nonBlocking = new Set<Variable>();
  /** The arrays that are written at an index which is no constant. */
  readonly indexed = new Set<Variable>();
  /** The arrays that are used in a way that no memory allows. */
  readonly needRegisters = new Set<Variable>();
  /** The counters of the loops around the current statement. They are constants once the loops are unrolled. */
  readonly counters: Variable[] = [];
  /** The number of loops around the current statement. */
  loops = 0;
  readonly calls = new Set<Subroutine>();
}

/** Only `'clocked'` code can write a memory. `'initial'` code gives values at power-up, and drives nothing. */
export type Writer = 'initial' | 'clocked' | 'clocked with reset' | 'combinational' | 'continuous';

function rootOf(place: Expression): Expression {
  return place.kind === 'member' || place.kind === 'select' ? rootOf(place.base) : place;
}

export class Accesses {
  current = new Footprint();
  readonly #subroutines = new Map<Subroutine, Footprint>();
  readonly #targets = new Map<Variable, Expression[]>();

  /** Each place in a variable that some code writes. */
  targetsIn(variable: Variable): readonly Expression[] {
    return this.#targets.get(variable) ?? [];
  }

  read(place: Expression): void {
    if (place.kind === 'concatenation') for (const part of place.parts) this.read(part);
    const root = rootOf(place);
    if (root.kind !== 'variable') return;
    this.current.reads.add(root.variable);
    // A memory's read port does not see what the same process has just written.
    if (isUnpacked(place.type) || this.current.blocking.has(root.variable))
      this.current.needRegisters.add(root.variable);
  }

  write(target: Expression, blocking: boolean): void {
    if (target.kind === 'concatenation') for (const part of target.parts) this.write(part, blocking);
    const root = rootOf(target);
    if (root.kind !== 'variable') return;
    const { variable } = root;
    const { current } = this;
    current.writes.add(variable);
    const targets = this.#targets.get(variable) ?? [];
    targets.push(target);
    this.#targets.set(variable, targets);
    if (!isUnpacked(variable.type)) return;
    (blocking ? current.blocking : current.nonBlocking).add(variable);
    // The ports of a memory write in their order, but a non-blocking assignment always comes last.
    if (blocking && current.nonBlocking.has(variable)) current.needRegisters.add(variable);
    // In a loop, a read above the write sees the write of the turn before.
    if (blocking && current.loops > 0 && current.reads.has(variable)) current.needRegisters.add(variable);
    if (isUnpacked(target.type)) current.needRegisters.add(variable);
    for (let place = target; place.kind === 'member' || place.kind === 'select'; place = place.base) {
      if (place.kind === 'select' && isUnpacked(place.base.type) && !this.#isFixed(place.index))
        current.indexed.add(variable);
    }
  }

  /** Elaborates code that runs by itself, and then notes what it did to each variable. */
  of<T>(writer: Writer, elaborate: (footprint: Footprint) => T): T {
    const footprint = new Footprint();
    const result = this.#within(footprint, () => elaborate(footprint));
    for (const call of footprint.calls) {
      call.body();
      this.#include(footprint, this.#subroutines.get(call));
    }
    if (writer === 'initial') return result;
    for (const { usage } of footprint.reads) usage.read = true;
    for (const { usage } of footprint.indexed) usage.dynamicWrite = true;
    for (const { usage } of footprint.needRegisters) usage.needsRegisters = true;
    for (const { usage } of footprint.writes) {
      usage.writers++;
      usage.procedural ||= writer !== 'continuous';
      usage.clocked ||= writer.startsWith('clocked');
      usage.needsRegisters ||= writer !== 'clocked';
    }
    return result;
  }

  /** Elaborates the body of a subroutine. What it touches counts for each process that calls it. */
  inSubroutine<T>(subroutine: Subroutine, elaborate: () => T): T {
    const footprint = new Footprint();
    this.#subroutines.set(subroutine, footprint);
    return this.#within(footprint, elaborate);
  }

  #within<T>(footprint: Footprint, elaborate: () => T): T {
    const outer = this.current;
    this.current = footprint;
    try {
      return elaborate();
    } finally {
      this.current = outer;
    }
  }

  #include(caller: Footprint, callee: Footprint | undefined): void {
    if (!callee) return;
    for (const key of ['reads', 'writes', 'indexed', 'blocking', 'needRegisters'] as const)
      for (const each of callee[key]) caller[key].add(each);
    for (const call of callee.calls) caller.calls.add(call);
    // The order of reads and writes across the call is not known here.
    for (const array of caller.blocking)
      if (callee.reads.has(array) || (callee.blocking.has(array) && caller.reads.has(array)))
        caller.needRegisters.add(array);
  }

  #isFixed(index: Expression): boolean {
    if (index.kind === 'variable') return this.current.counters.includes(index.variable);
    if (index.kind === 'binary') return index.operands.every((operand) => this.#isFixed(operand));
    if (index.kind === 'select') return this.#isFixed(index.base) && this.#isFixed(index.index);
    return (
      index.kind === 'constant' ||
      ((index.kind === 'convert' || index.kind === 'unary') && this.#isFixed(index.operand))
    );
  }
}

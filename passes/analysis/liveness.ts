/** Finds everything that a set of roots depends on, through logic, registers and memories. */

import type { Cell } from '../../ir/core/cells.js';
import { forEachRead, forEachWrite } from '../../ir/core/nodes.js';
import { SignalSet, SignalTable } from '../../ir/core/signal-table.js';
import type { Assignment } from '../../ir/core/statements.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { forEachPath } from './dependencies.js';

/** A vertex that is not a signal: the decision to take an arm, a cell, or the contents of a memory. */
class Need {
  reached = false;

  constructor(readonly sources: Source[]) {}
}

export type Source = RtlSignal | Need;

const decide = (path: Need | undefined, test: RtlSignal): Need => new Need(path ? [test, path] : [test]);

export class Liveness {
  readonly #sources: SignalTable<Source[]>;
  readonly #needs = new Map<Cell | Memory, Need>();
  readonly #reached: SignalSet;

  /** A signal needs its drivers. Whether it needs its `nopVal` is for the caller to add. */
  constructor(netlist: RtlNetlist) {
    this.#sources = new SignalTable(netlist);
    this.#reached = new SignalSet(netlist);
    for (const statement of netlist.statements) {
      const clocking = statement.kind === 'process' ? statement.clocking : undefined;
      const timing = clocking && new Need([clocking.clock, ...clocking.resets].map(({ signal }) => signal));
      forEachPath(statement.kind === 'process' ? statement.body : [statement], timing, decide, this.#addAssignment);
    }
    for (const cell of netlist.cells) {
      const need = this.of(cell);
      forEachRead(cell, (signal) => need.sources.push(signal));
      forEachWrite(cell, (signal) => this.add(signal, need));
      switch (cell.kind) {
        case 'write':
          this.of(cell.memory).sources.push(need);
          break;
        case 'read':
          need.sources.push(this.of(cell.memory));
          break;
        case 'flipflop':
        case 'fallback':
        case 'instance':
        case 'tristate':
        case 'assertion':
          break;
        default:
          unhandled(cell);
      }
    }
  }

  of(owner: Cell | Memory): Need {
    const need = this.#needs.get(owner) ?? new Need([]);
    this.#needs.set(owner, need);
    return need;
  }

  /** Whatever needs the signal needs the source too. */
  add(signal: RtlSignal, source: Source): void {
    appendTo(this.#sources, signal, source);
  }

  reach(roots: readonly Source[]): void {
    const pending = [...roots];
    for (let next = pending.pop(); next; next = pending.pop()) {
      let sources: readonly Source[] | undefined;
      if (next instanceof RtlSignal) {
        if (this.#reached.has(next)) continue;
        this.#reached.add(next);
        sources = next.operator?.operands ?? this.#sources.get(next);
      } else if (!next.reached) {
        next.reached = true;
        sources = next.sources;
      }
      if (sources) for (const source of sources) pending.push(source);
    }
  }

  has(signal: RtlSignal): boolean {
    return this.#reached.has(signal);
  }

  /** Counts a signal as reached, but not its sources. */
  keep(signal: RtlSignal): void {
    this.#reached.add(signal);
  }

  readonly #addAssignment = ({ target, value, index }: Assignment, path: Need | undefined): void => {
    this.add(target, value);
    if (index) this.add(target, index);
    if (path) this.add(target, path);
  };
}

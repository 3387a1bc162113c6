/** What some roots need, through logic, registers and memories alike. */
import type { Cell } from '../../ir/cells.js';
import { appendTo } from '../../ir/collections.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { forEachRead, forEachWrite } from '../../ir/nodes.js';
import { RtlSignal } from '../../ir/signal.js';
import { SignalSet, SignalTable } from '../../ir/signal-table.js';
import type { Statement } from '../../ir/statements.js';

/** Stands between signals: the decision to take an arm, a cell, or the contents of a memory. */
class Need {
  reached = false;

  constructor(readonly sources: Source[]) {}
}

export type Source = RtlSignal | Need;

export class Liveness {
  readonly #sources: SignalTable<Source[]>;
  readonly #needs = new Map<Cell | Memory, Need>();
  readonly #reached: SignalSet;

  /** A signal needs its drivers. Whether it needs its `nopVal` is for the caller to add. */
  constructor(netlist: RtlNetlist) {
    this.#sources = new SignalTable(netlist);
    this.#reached = new SignalSet(netlist);
    this.#addBody(netlist.statements, undefined);
    for (const cell of netlist.cells) {
      const need = this.of(cell);
      forEachRead(cell, (signal) => need.sources.push(signal));
      forEachWrite(cell, (signal) => this.add(signal, need));
      if (cell.kind === 'write') this.of(cell.memory).sources.push(need);
      else if (cell.kind === 'read') need.sources.push(this.of(cell.memory));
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

  /** An arm of an `if` needs no later condition. */
  #addBody(body: readonly Statement[], path: Need | undefined): void {
    for (const statement of body) {
      if (statement.kind === 'assign') {
        const { target, value, index } = statement;
        this.add(target, value);
        if (index) this.add(target, index);
        if (path) this.add(target, path);
      } else if (statement.kind === 'process') {
        const { clocking } = statement;
        const triggers = clocking && [clocking.clock, ...clocking.resets].map(({ signal }) => signal);
        this.#addBody(statement.body, triggers ? new Need(path ? [...triggers, path] : triggers) : path);
      } else if (statement.kind === 'switch') {
        const decided = new Need(path ? [statement.subject, path] : [statement.subject]);
        for (const each of statement.cases) this.#addBody(each.body, decided);
        this.#addBody(statement.otherwise, decided);
      } else {
        let decided = path;
        for (const { condition, body } of statement.branches) {
          decided = new Need(decided ? [condition, decided] : [condition]);
          this.#addBody(body, decided);
        }
        this.#addBody(statement.otherwise, decided);
      }
    }
  }
}

/** Divides each wire into parts, at the boundaries of the constant slices that are assigned. */
import { SignalTable } from '../../ir/core/signal-table.js';
import { type Assignment, forEachAssignment, isWhole } from '../../ir/core/statements.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';

/** A run of a wire's bits that each constant assignment writes either in full or not at all. */
export interface Part {
  readonly target: RtlSignal;
  readonly offset: number;
  readonly width: number;
  /** Counts the parts of one {@link Parts} from 0, for tables. */
  readonly number: number;
}

/** The parts of every wire. One that is never written in constant slices has a single part. */
export class Parts {
  readonly #parts: SignalTable<readonly Part[]>;
  #count = 0;
  /** For a wire that is written in slices, the number of parts below each boundary. */
  readonly #positions = new Map<RtlSignal, ReadonlyMap<number, number>>();

  /** `cutsFor` gives further boundaries between `offset` and `end`, for a wire that is also written at an index. */
  constructor(netlist: RtlNetlist, cutsFor?: (index: RtlSignal, offset: number, end: number) => readonly number[]) {
    const { statements } = netlist;
    this.#parts = new SignalTable(netlist);
    const boundaries = new Map<RtlSignal, Set<number>>();
    const indexes = new Map<RtlSignal, RtlSignal[]>();
    const note = (assignment: Assignment): void => {
      if (assignment.index && cutsFor) appendTo(indexes, assignment.target, assignment.index);
      if (assignment.index || isWhole(assignment)) return;
      const { target, offset, value } = assignment;
      const known = boundaries.get(target) ?? new Set([0, target.width]);
      boundaries.set(target, known.add(offset).add(offset + value.width));
    };
    for (const statement of statements) forEachAssignment(statement, note);
    for (const [target, known] of boundaries) {
      const inOrder = (): number[] => [...known].sort((left, right) => left - right);
      for (const index of new Set(indexes.get(target))) {
        const ends = inOrder();
        for (let at = 1; at < ends.length; at++)
          for (const cut of cutsFor?.(index, ends[at - 1], ends[at]) ?? []) known.add(cut);
      }
      const sorted = inOrder();
      const parts = sorted
        .slice(1)
        .map((end, at) => ({ target, offset: sorted[at], width: end - sorted[at], number: this.#count++ }));
      this.#parts.set(target, parts);
      this.#positions.set(target, new Map(sorted.map((boundary, at) => [boundary, at])));
    }
  }

  /** The wires that are written in constant slices. */
  get sliced(): RtlSignal[] {
    return [...this.#positions.keys()];
  }

  /** From the lowest bit up. */
  of(target: RtlSignal): readonly Part[] {
    let parts = this.#parts.get(target);
    if (!parts) {
      parts = [{ target, offset: 0, width: target.width, number: this.#count++ }];
      this.#parts.set(target, parts);
    }
    return parts;
  }

  /** The parts that an assignment may write. */
  under({ target, offset, value, index }: Assignment): readonly Part[] {
    const positions = index || this.#positions.size === 0 ? undefined : this.#positions.get(target);
    const parts = this.of(target);
    return positions ? parts.slice(positions.get(offset), positions.get(offset + value.width)) : parts;
  }
}

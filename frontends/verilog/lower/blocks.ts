/**
 * Runs `always` blocks. One with asynchronous resets runs once with each reset taken as active, and once with all inactive. So
 * the body may test a reset in any way, and anywhere.
 */
import type { Clock } from '../../../ir/core/cells.js';
import { isKept } from '../../../ir/core/declaration.js';
import { slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { type Action, forEachWrite } from '../execute/actions.js';
import type { Host } from '../execute/host.js';
import { Machine } from '../execute/machine.js';
import { truthBit } from '../execute/operators.js';
import type { Slot } from '../execute/storage.js';
import type { Edge, Process } from '../model/design.js';
import type { Statement } from '../model/tree.js';
import { unsupported } from '../text/faults.js';
import type { Builder } from './builder.js';
import { type Block, Net } from './net.js';
import { united } from './runs.js';

/** Runs code on a machine of its own, and returns what it wrote to the variables of the module. */
export function actionsOf(host: Host, run: (machine: Machine) => void, isCombinational = false): readonly Action[] {
  const machine = new Machine(host);
  const { paths, history } = machine;
  try {
    run(machine);
    paths.closeTo(paths.root);
    const delayed = new Set<Slot>();
    if (isCombinational) forEachWrite(paths.root.actions, ({ slot, blocking }) => blocking || delayed.add(slot));
    const isSettled = (slot: Slot): boolean =>
      slot instanceof Net && slot.variable.usage.writers === 1 && !delayed.has(slot);
    history.finish((slot) => (isCombinational && isSettled(slot) ? slot.initial(slot.variable.at) : undefined));
    return paths.root.actions;
  } finally {
    paths.reset();
  }
}

/** Notes at each net what a block writes of it. */
export function withWriters(details: Omit<Block, 'writers'>): Block {
  const block: Block = { ...details, writers: new Map() };
  for (const { actions } of [block, ...block.resets]) {
    forEachWrite(actions, ({ slot, offset, index, value, blocking, at }) => {
      if (!(slot instanceof Net)) return;
      const writer = block.writers.get(slot) ?? { at, block, net: slot, runs: [], blocking: false, nonBlocking: false };
      if (!block.writers.has(slot)) slot.writers.push(writer);
      block.writers.set(slot, writer);
      writer.runs.push({ offset, width: index ? slot.width : value.width });
      writer[blocking ? 'blocking' : 'nonBlocking'] = true;
    });
  }
  for (const writer of block.writers.values()) writer.runs = united(writer.runs);
  return block;
}

/** Whether a net only counts the turns of loops that have been unrolled. */
export function isSpentCounter({ variable, isRead, signal }: Net): boolean {
  return variable.usage.counter && !isRead && !signal.direction && !isKept(signal.attributes);
}

function assume(machine: Machine, { signal, rising, at }: Edge, active: boolean): void {
  const [{ source, offset, indices }] = machine.placesOf(signal);
  if (!('kind' in source) || source.kind !== 'slots' || indices.length > 0) {
    unsupported(at, 'an asynchronous reset that is an expression', 'assign it to a wire first');
  }
  const slot = source.slotAt(offset);
  machine.paths.assign(slot, offset - slot.offset, truthBit(active === rising), at);
}

export class BlockRunner {
  /** The clock of the block that is running, if it can write memories. */
  clock: Clock | undefined;

  constructor(
    readonly host: Host,
    readonly builder: Builder,
  ) {}

  run(process: Exclude<Process, { readonly kind: 'initial' }>): Block {
    const { at, body } = process;
    const { order } = this.builder;
    this.clock = undefined;
    if (process.kind === 'combinational')
      return withWriters({
        at,
        order,
        resets: [],
        actions: actionsOf(this.host, (machine) => machine.run(body), true),
      });
    const open = [...process.edges];
    const inactive: Edge[] = [];
    const resets: Block['resets'][number][] = [];
    while (open.length > 1) {
      const { edge, actions } = this.#nextReset(body, open, inactive);
      resets.push({ reset: { signal: this.#bitOf(edge), active: edge.rising ? 'high' : 'low', async: true }, actions });
      inactive.push(...open.splice(open.indexOf(edge), 1));
    }
    const clock: Clock = { signal: this.#bitOf(open[0]), edge: open[0].rising ? 'rising' : 'falling' };
    if (resets.length === 0) this.clock = clock;
    return withWriters({ at, order, clock, resets, actions: this.#assuming(body, inactive) });
  }

  #bitOf({ signal }: Edge): RtlSignal {
    let bit = truthBit(false);
    actionsOf(this.host, (machine) => {
      bit = slice(machine.evaluate(signal).bits, 0, 1);
    });
    return this.builder.own(bit);
  }

  #assuming(body: Statement, inactive: readonly Edge[], active?: Edge): readonly Action[] {
    return actionsOf(this.host, (machine) => {
      for (const edge of inactive) assume(machine, edge, false);
      if (active) assume(machine, active, true);
      machine.run(body);
    });
  }

  /** The reset with the highest priority: one that leaves nothing to choose, or else the one that the body reads first. */
  #nextReset(
    body: Statement,
    open: readonly Edge[],
    inactive: readonly Edge[],
  ): { edge: Edge; actions: readonly Action[] } {
    let first: { edge: Edge; actions: readonly Action[] } | undefined;
    for (const edge of open.filter(({ isRead }) => isRead)) {
      const actions = this.#assuming(body, inactive, edge);
      if (actions.every(({ kind }) => kind === 'write')) return { edge, actions };
      first ??= { edge, actions };
    }
    return first ?? unsupported(open[1].at, 'a process with two clocks', 'test each asynchronous reset in an `if`');
  }
}

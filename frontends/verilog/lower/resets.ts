/** Works out what the asynchronous resets of a block do to each bit that it writes. */
import { type Bits, known, zeroBits } from '../../../ir/core/bits.js';
import type { Clock, Clocking, Reset } from '../../../ir/core/cells.js';
import { uint } from '../../../ir/core/types.js';
import { both, inverse, isActive } from '../../../ir/logic/conditions.js';
import { alwaysAssigned } from '../../../ir/logic/coverage.js';
import { cast, rebuild, slice, splice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { appendTo } from '../../../ir/support/collections.js';
import { type Action, forEachWrite, type Write } from '../execute/actions.js';
import type { Slot } from '../execute/storage.js';
import { unsupported } from '../text/faults.js';
import type { Builder } from './builder.js';
import type { Net, Writer } from './net.js';
import { layered, maskOf, type Run, united } from './runs.js';
import { statementsOf } from './statements.js';

/** Bits of a register that have the same resets. */
export interface Segment extends Run {
  readonly clocking: Clocking;
  readonly values: readonly Bits[];
  /** It is 0 while a reset is active that leaves these bits as they are. */
  readonly gate: RtlSignal | undefined;
}

/** A reset value may come through this many operators and wires, and still count as a constant. */
const searchedAtMost = 200;

/** Equal for actions that do the same to a slot. */
function keyOf(actions: readonly Action[], slot: Slot): string {
  const idOf = ({ id, constant }: RtlSignal): string => (constant ? `${constant.value}/${constant.unknown}` : `#${id}`);
  const keys = actions.map((action) => {
    if (action.kind === 'write')
      return action.slot === slot ? `${action.offset} ${action.index?.id} ${idOf(action.value)};` : '';
    const arms = action.arms.map((arm) => keyOf(arm, slot));
    const tested = action.test.kind === 'if' ? action.test.conditions : [action.test.subject];
    return arms.some(Boolean) ? `${action.at} ${tested.map(idOf)} {${arms}}` : '';
  });
  return keys.join('');
}

export class Resets {
  readonly #writes = new Map<readonly Action[], { bySlot: Map<Slot, Write[]>; unconditional: Set<Action> }>();

  constructor(
    readonly builder: Builder,
    readonly netOf: ReadonlyMap<RtlSignal, Net>,
  ) {}

  /** From the lowest bit up. */
  segmentsOf(writer: Writer, clock: Clock): Segment[] {
    const { block, net, runs } = writer;
    const effects = block.resets.flatMap(({ reset, actions }) => {
      const value = this.#valueIn(actions, writer);
      return value ? [{ reset, value }] : [];
    });
    const cuts = effects.flatMap(({ value }) => this.#runsIn(value, net));
    const pieces =
      cuts.length === 0 ? runs : layered([...runs, ...cuts]).filter(({ layers }) => layers.length > effects.length);
    return pieces.map(({ offset, width }) => {
      const resets: Reset[] = [];
      const values: Bits[] = [];
      let gate: RtlSignal | undefined;
      const add = (condition: RtlSignal, value: Bits): void => {
        resets.push({ signal: this.builder.own(condition), active: 'high', async: true });
        values.push(value);
      };
      for (const { reset, value } of effects) {
        const part = slice(value, offset, width);
        const constant = this.#constantFor(part);
        const active = (): RtlSignal => (gate ? both(gate, isActive(reset)) : isActive(reset));
        if (constant && !gate) {
          resets.push(reset);
          values.push(constant);
        } else if (constant) add(active(), constant);
        else if (part === slice(net.signal, offset, width))
          gate = gate ? both(gate, inverse(isActive(reset))) : inverse(isActive(reset));
        else {
          // Loading a signal is a clear and a set, bit by bit.
          add(both(active(), inverse(part)), zeroBits);
          add(both(active(), part), known(1n));
        }
      }
      return { offset, width, clocking: { clock, resets }, values, gate };
    });
  }

  /** Cuts a reset value into constants, bits that stay as they are, and single bits that are loaded. */
  #runsIn(value: RtlSignal, net: Net, base = 0): Run[] {
    const { width, operator } = value;
    if (this.#constantFor(value) || cast(value, false) === slice(net.signal, base, width))
      return [{ offset: base, width }];
    if (operator?.op !== 'concat') return Array.from({ length: width }, (_, bit) => ({ offset: base + bit, width: 1 }));
    let offset = base + width;
    return operator.operands.flatMap((operand) => {
      offset -= operand.width;
      return this.#runsIn(operand, net, offset);
    });
  }

  #writesIn(actions: readonly Action[]): { bySlot: Map<Slot, Write[]>; unconditional: Set<Action> } {
    const known = this.#writes.get(actions);
    if (known) return known;
    const found = { bySlot: new Map<Slot, Write[]>(), unconditional: new Set(actions) };
    forEachWrite(actions, (write) => appendTo(found.bySlot, write.slot, write));
    this.#writes.set(actions, found);
    return found;
  }

  /** The net's value during a reset. It is nothing if the block assigns the net without regard to that reset. */
  #valueIn(actions: readonly Action[], { net, block, at }: Writer): RtlSignal | undefined {
    const { builder } = this;
    const { bySlot, unconditional } = this.#writesIn(actions);
    const writes = (bySlot.get(net) ?? []).toSorted((left, right) => Number(right.blocking) - Number(left.blocking));
    const isPlain = writes.every((write) => unconditional.has(write) && !write.index);
    if (
      !(isPlain && writes.every(({ value }) => this.#constantFor(value))) &&
      keyOf(actions, net) === keyOf(block.actions, net)
    ) {
      const message = `\`${net.variable.name}\` is assigned outside the test of the reset, so a simulation of the source also loads it when the reset starts`;
      if (net.matters) builder.report.warn(at, 'synthesis-mismatch', message, 'assign it in a block without the reset');
      return undefined;
    }
    const held = cast(net.signal, false);
    if (isPlain) return writes.reduce((value, write) => splice(value, write.offset, write.value), held);
    const wire = builder.addWire(uint(net.width), `${net.variable.name}_reset`, at);
    const statements = statementsOf(builder, actions, ({ slot }) => (slot === net ? { wire, base: 0 } : undefined));
    const runs = united(writes.map(({ offset, index, value }) => ({ offset, width: index ? net.width : value.width })));
    if (net.matters && alwaysAssigned(statements).get(wire) !== maskOf(runs)) {
      unsupported(writes[0].at, 'an asynchronous reset that assigns a register only under a further condition');
    }
    builder.addStatements(statements, at);
    return runs.reduce((value, { offset, width }) => splice(value, offset, slice(wire, offset, width)), held);
  }

  /** The value of a signal that continuous assignments make a constant. */
  #constantFor(root: RtlSignal): Bits | undefined {
    let budget = searchedAtMost;
    const folded = (signal: RtlSignal): RtlSignal | undefined => {
      if (signal.constant || --budget < 0) return signal.constant && signal;
      const { operator } = signal;
      if (operator) {
        const operands = operator.operands.flatMap((operand) => folded(operand) ?? []);
        return operands.length === operator.operands.length ? rebuild(operator, operands) : undefined;
      }
      const net = this.netOf.get(signal);
      const [drive, other] = net && !net.isShared && signal.attributes.size === 0 ? net.drives : [];
      const value = drive?.width === signal.width && !other && !drive.value.z ? folded(drive.value.bits) : undefined;
      return value && cast(value, signal.type.signed);
    };
    return folded(root)?.constant;
  }
}

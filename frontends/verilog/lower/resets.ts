/** Works out what the asynchronous resets of a block do to each bit that it writes. */
import { type Bits, known, zeroBits } from '../../../ir/core/bits.js';
import type { Clock, Clocking, Reset } from '../../../ir/core/cells.js';
import { uint } from '../../../ir/core/types.js';
import { both, inverse, isActive } from '../../../ir/logic/conditions.js';
import { alwaysAssigned } from '../../../ir/logic/coverage.js';
import { cast, rebuild, slice, splice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { appendTo } from '../../../ir/support/collections.js';
import type { Action, Write } from '../execute/actions.js';
import type { Slot } from '../execute/storage.js';
import { unsupported } from '../text/faults.js';
import type { Builder } from './builder.js';
import type { Net, Writer } from './net.js';
import { gapsIn, layered, maskOf, type Run, united } from './runs.js';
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

/** What one reset does to some bits of a net. `value` is that of the whole net. */
interface Effect extends Run {
  readonly reset: Reset;
  readonly value: RtlSignal;
}

/** The bits that a write may change. */
interface Step extends Run {
  readonly write: Write;
  readonly isConditional: boolean;
  /** Equal for writes of the same value under the same conditions. */
  readonly key: number;
}

function idOf({ id, constant }: RtlSignal): string {
  return constant ? `${constant.value}/${constant.unknown}` : `#${id}`;
}

export class Resets {
  readonly #steps = new Map<readonly Action[], Map<Slot, Step[]>>();
  readonly #keys = new Map<string, number>();

  constructor(
    readonly builder: Builder,
    readonly netOf: ReadonlyMap<RtlSignal, Net>,
  ) {}

  /** From the lowest bit up. */
  segmentsOf(writer: Writer, clock: Clock): Segment[] {
    const { block, net, runs } = writer;
    const effects = block.resets.flatMap(({ reset, actions }) => this.#effectsOf(reset, actions, writer));
    const pieces = layered<Run | Effect>([...runs, ...effects]).filter(({ layers }) => !('reset' in layers[0]));
    return pieces.map(({ offset, width, layers }) => {
      const resets: Reset[] = [];
      const values: Bits[] = [];
      let gate: RtlSignal | undefined;
      const add = (condition: RtlSignal, value: Bits): void => {
        resets.push({ signal: this.builder.own(condition), active: 'high', async: true });
        values.push(value);
      };
      for (const { reset, value } of layers.filter((layer): layer is Effect => 'reset' in layer)) {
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
          this.#warn(
            writer,
            'follows a signal while the reset is active, but a simulation of the source loads it only at an edge',
            'give it a constant in the reset, or keep that signal steady',
          );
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

  #warn({ net, at }: Writer, fault: string, help: string): void {
    if (net.matters) this.builder.report.warn(at, 'synthesis-mismatch', `\`${net.variable.name}\` ${fault}`, help);
  }

  #keyFor(text: string): number {
    const key = this.#keys.get(text) ?? this.#keys.size + 1;
    this.#keys.set(text, key);
    return key;
  }

  /** The writes to a net, in the order in which they take effect. */
  #stepsIn(actions: readonly Action[], net: Net): Step[] {
    const bySlot = this.#steps.get(actions) ?? new Map<Slot, Step[]>();
    const collect = (list: readonly Action[], path: number): void => {
      for (const action of list) {
        if (action.kind === 'choice') {
          const tested = action.test.kind === 'if' ? action.test.conditions : [action.test.subject];
          const choice = this.#keyFor(`${path} ${action.at} ${tested.map(idOf)}`);
          for (const [index, arm] of action.arms.entries()) collect(arm, this.#keyFor(`${choice}.${index}`));
        } else if (!action.overwritten) {
          const { slot, offset, index, value } = action;
          const key = this.#keyFor(`${path} = ${offset} ${index?.id} ${idOf(value)}`);
          const width = index ? slot.width : value.width;
          appendTo(bySlot, slot, { offset, width, write: action, isConditional: path > 0, key });
        }
      }
    };
    if (!this.#steps.has(actions)) collect(actions, 0);
    this.#steps.set(actions, bySlot);
    return (bySlot.get(net) ?? []).toSorted(
      (left, right) => Number(right.write.blocking) - Number(left.write.blocking),
    );
  }

  /** The bits that get a signal in the same way with the reset and without it, and the steps that reach any other bit. */
  #compare(steps: readonly Step[], { net, block }: Writer): { ignoring: Run[]; needed: Step[] } {
    const isFixed = ({ write, isConditional }: Step): boolean =>
      !isConditional && !write.index && this.#constantFor(write.value) !== undefined;
    if (steps.every(isFixed)) return { ignoring: [], needed: [...steps] };
    const inReset = new Set(steps);
    const ignoring: Run[] = [];
    const needed = new Set<Step>();
    for (const { layers, ...run } of layered([...steps, ...this.#stepsIn(block.actions, net)])) {
      const own = layers.filter((step) => inReset.has(step));
      const isSame =
        layers.length === 2 * own.length && own.every(({ key }, at) => key === layers[own.length + at].key);
      if (isSame && !own.every(isFixed)) ignoring.push(run);
      else for (const step of own) needed.add(step);
    }
    return { ignoring, needed: steps.filter((step) => needed.has(step)) };
  }

  /** Bits that the block assigns without regard to the reset are left out. */
  #effectsOf(reset: Reset, actions: readonly Action[], writer: Writer): Effect[] {
    const { net } = writer;
    const { ignoring, needed } = this.#compare(this.#stepsIn(actions, net), writer);
    if (ignoring.length > 0) {
      this.#warn(
        writer,
        'is assigned outside the test of the reset, so a simulation of the source also loads it when the reset starts',
        'assign it in a block without the reset',
      );
    }
    const value = this.#valueAfter(needed, actions, writer);
    return gapsIn(ignoring, net.width)
      .flatMap(({ offset, width }) => this.#runsIn(slice(value, offset, width), net, offset))
      .map((run) => ({ ...run, reset, value }));
  }

  /** The net's value after some of the writes of a reset. */
  #valueAfter(steps: readonly Step[], actions: readonly Action[], { net, at }: Writer): RtlSignal {
    const { builder } = this;
    const held = cast(net.signal, false);
    if (steps.every(({ write, isConditional }) => !isConditional && !write.index))
      return steps.reduce((value, { write }) => splice(value, write.offset, write.value), held);
    const wire = builder.addWire(uint(net.width), `${net.variable.name}_reset`, at);
    const writes = new Set(steps.map(({ write }) => write));
    const statements = statementsOf(builder, actions, (write) => (writes.has(write) ? { wire, base: 0 } : undefined));
    const runs = united(steps);
    if (net.matters && alwaysAssigned(statements).get(wire) !== maskOf(runs)) {
      unsupported(steps[0].write.at, 'an asynchronous reset that assigns a register only under a further condition');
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

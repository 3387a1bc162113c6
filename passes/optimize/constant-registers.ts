/**
 * Finds the bits of registers that never change. It first assumes that every register keeps its power-up value. It then
 * marks a bit as varying only when some assignment can change it. So it also finds constants in feedback loops.
 *
 *     a = 0 at power-up; a.next = a & b           a = 0
 *     c.next = en ? {0000, d} : c           =>    c[3:0].next = en ? d : c[3:0]
 */

import { type Bits, bitLength, mask, mergeBits, sameBits, unknownBits } from '../../ir/core/bits.js';
import { isKept } from '../../ir/core/declaration.js';
import { isStatement } from '../../ir/core/nodes.js';
import type { Operator } from '../../ir/core/operators.js';
import { SignalSet, SignalTable } from '../../ir/core/signal-table.js';
import { type Assignment, isWhole, type Pattern, type Statement } from '../../ir/core/statements.js';
import { knownBitsOf, largest } from '../../ir/logic/known-bits.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { postOrder } from '../../ir/support/walk.js';
import { definePass, type Pass } from '../pass.js';
import {
  isPinned,
  isWorthShifting,
  partlyAssigned,
  plainRegisters,
  replaceRegisters,
  type Trim,
  tidyUp,
  trimSignals,
} from './edits.js';

/** The nearest test around an assignment: it can run only if the subject can match one of the patterns. */
interface Guard {
  readonly subject: RtlSignal;
  readonly patterns: readonly Pattern[];
}

interface Flow {
  readonly write: Assignment;
  readonly guard: Guard | undefined;
}

const isOne: readonly Pattern[] = [{ value: 1n, care: 1n }];

/**
 * In a counter, only one more bit would be found to vary in each round. After this many changes, all bits above a
 * signal's lowest varying bit count as varying.
 */
const changesAtMost = 10;

/** The bits that each signal is known to keep so far. A signal without an entry has had no value yet. */
class Propagation {
  readonly values: (Bits | undefined)[];
  readonly #changes: Uint8Array;
  /** By id, 1 for a signal in which every bit varies. */
  readonly #free: Uint8Array;
  readonly #flows: SignalTable<Flow[]>;
  readonly #pending = new Set<RtlSignal>();
  /**
   * Signals in which every bit has turned out to vary. They are handled first, which saves many updates of their
   * readers.
   */
  readonly #lost: RtlSignal[] = [];
  /** What depends on a register without a power-up value. A simulator may take either branch on a test of it. */
  readonly #uncertain: SignalSet;

  constructor(netlist: RtlNetlist, registers: readonly RtlSyncSignal[]) {
    const { signals, statements } = netlist;
    this.values = new Array(netlist.idLimit).fill(undefined);
    this.#changes = new Uint8Array(netlist.idLimit);
    this.#free = new Uint8Array(netlist.idLimit);
    this.#flows = new SignalTable(netlist);
    this.#uncertain = new SignalSet(netlist);
    for (const register of registers) {
      for (const bits of [register.defVal, ...register.flipFlop.resetValues]) if (bits) this.#join(register, bits);
    }
    const followed = new SignalSet(netlist);
    for (const register of registers) followed.add(register);
    for (const signal of signals) {
      if (signal.operator || followed.has(signal.register ?? signal)) continue;
      const plain = signal.writers && !signal.latch && !signal.nopVal && signal.drivers.every(isStatement);
      if (!plain || isKept(signal.attributes)) this.#join(signal, unknownBits(signal.width));
    }
    const flows: Flow[] = [];
    this.#collect(statements, undefined, flows);
    const fedBy = (signal: RtlSignal): RtlSignal[] => {
      const fed = (this.#flows.get(signal) ?? []).map(({ write: { target } }) => target.register ?? target);
      for (const reader of signal.readers ?? []) if (reader.kind === 'operator') fed.push(reader.result);
      return fed;
    };
    const uncertain: RtlSignal[] = [];
    const unset = registers.filter(({ defVal }) => !defVal);
    postOrder<RtlSignal>(unset, fedBy, (signal) => uncertain.push(signal), this.#uncertain);
    for (const flow of flows) this.#flow(flow);
    for (const { operator } of uncertain) if (operator?.op === 'mux') this.#evaluate(operator);
    this.#settle();
    // What has had no value by now is `x`, and all that reads it must allow for any.
    for (const signal of signals) {
      if (signal.operator || signal.register || this.values[signal.id]) continue;
      this.#join(signal, unknownBits(signal.width));
      this.#settle();
    }
  }

  #collect(body: readonly Statement[], guard: Guard | undefined, flows: Flow[]): void {
    for (const statement of body) {
      switch (statement.kind) {
        case 'assign': {
          const flow = { write: statement, guard };
          if (!statement.value.constant) appendTo(this.#flows, statement.value, flow);
          if (guard && !guard.subject.constant) appendTo(this.#flows, guard.subject, flow);
          flows.push(flow);
          break;
        }
        case 'process':
          this.#collect(statement.body, guard, flows);
          break;
        case 'if':
          for (const { condition, body } of statement.branches)
            this.#collect(body, { subject: condition, patterns: isOne }, flows);
          this.#collect(statement.otherwise, guard, flows);
          break;
        case 'switch':
          for (const { patterns, body } of statement.cases)
            this.#collect(body, { subject: statement.subject, patterns }, flows);
          this.#collect(statement.otherwise, guard, flows);
          break;
        default:
          unhandled(statement);
      }
    }
  }

  #valueOf(signal: RtlSignal): Bits | undefined {
    return signal.constant ?? this.values[signal.id];
  }

  #testValue(signal: RtlSignal): Bits | undefined {
    return this.#uncertain.has(signal) ? unknownBits(signal.width) : this.#valueOf(signal);
  }

  #flow({ write, guard }: Flow): void {
    const { target } = write;
    if (this.#free[(target.register ?? target).id]) return;
    const test = guard && this.#testValue(guard.subject);
    if (
      guard &&
      !guard.patterns.some(({ value, care }) => test && ((test.value ^ value) & care & ~test.unknown) === 0n)
    )
      return;
    const bits = isWhole(write) ? this.#valueOf(write.value) : unknownBits(target.width);
    if (bits && !target.register?.flipFlop.clocking.clock.signal.constant) this.#join(target.register ?? target, bits);
  }

  #evaluate(operator: Operator): void {
    const operands = operator.operands.map((operand) => this.#valueOf(operand));
    if (operands.every((each) => each !== undefined)) this.#join(operator.result, knownBitsOf(operator, operands));
    else if (operator.op === 'mux') {
      // An arm without a value is a register that still holds its power-up `x`. rtlc may choose the other arm's value
      // for that `x`.
      const [, whenOne, whenZero] = operands;
      const condition = this.#testValue(operator.operands[0]);
      if (condition && whenOne && largest(condition)) this.#join(operator.result, whenOne);
      if (condition && whenZero && !condition.value) this.#join(operator.result, whenZero);
    }
  }

  #join(signal: RtlSignal, bits: Bits): void {
    if (this.#free[signal.id]) return;
    const old = this.values[signal.id];
    let joined = old ? mergeBits(old, bits) : bits;
    if (old && sameBits(old, joined)) return;
    if (!signal.operator && ++this.#changes[signal.id] > changesAtMost) {
      const kept = this.#changes[signal.id] > changesAtMost + 1 ? 0n : (joined.unknown & -joined.unknown) - 1n;
      joined = { value: joined.value & kept, unknown: mask(signal.width) ^ kept };
    }
    this.values[signal.id] = joined;
    if (joined.unknown !== mask(signal.width)) this.#pending.add(signal);
    else {
      this.#free[signal.id] = 1;
      this.#lost.push(signal);
    }
  }

  #spread(signal: RtlSignal): void {
    this.#pending.delete(signal);
    for (const reader of signal.readers ?? []) {
      if (reader.kind === 'operator' && !this.#free[reader.result.id]) this.#evaluate(reader);
    }
    for (const flow of this.#flows.get(signal) ?? []) this.#flow(flow);
  }

  #spreadLosses(): void {
    for (let signal = this.#lost.pop(); signal; signal = this.#lost.pop()) this.#spread(signal);
  }

  #settle(): void {
    this.#spreadLosses();
    for (const signal of this.#pending) {
      this.#spread(signal);
      this.#spreadLosses();
    }
  }
}

export const constantRegisters: Pass = definePass({
  name: 'constant-registers',
  description: 'Replaces registers that never change by constants, and takes constant bits off the ends of others',
  run(netlist) {
    const registers = plainRegisters(netlist);
    if (registers.length === 0) return false;
    const { values } = new Propagation(netlist, registers);
    const partly = partlyAssigned(netlist);
    const mayTrim = netlist.needsRaising || netlist.trimsRegisters;
    const constants = new Map<RtlSyncSignal, RtlSignal>();
    const trims = new Map<RtlSignal, Trim>();
    for (const register of registers) {
      const bits = values[register.id] ?? unknownBits(register.width);
      if (bits.unknown === 0n) constants.set(register, netlist.constantOf(register.type, bits));
      // A generator's register keeps its shape, and so does one with named values.
      else if (mayTrim && !register.declaration.symbols && !isPinned(register) && !partly.has(register.next)) {
        const lowest = bitLength(bits.unknown & -bits.unknown) - 1;
        const offset = isWorthShifting(lowest, register.width) ? lowest : 0;
        const width = bitLength(bits.unknown) - offset;
        if (register.direction ? isWorthShifting(register.width - width, register.width) : width < register.width)
          trims.set(register, { offset, width, others: bits });
      }
    }
    if (constants.size + trims.size === 0) return false;
    replaceRegisters(netlist, constants);
    trimSignals(netlist, trims);
    tidyUp(netlist);
    return true;
  },
});

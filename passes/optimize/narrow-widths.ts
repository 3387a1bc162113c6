/**
 * Removes unused high and low bits from operators, registers and wires.
 *
 *     count.next = count + 1    (32 bits)           count.next = count + 1    (4 bits)
 *     y = count[3:0]                          =>    y = count
 */

import { forEachOwnRead, forEachRead, isStatement, type SignalMap } from '../../ir/core/nodes.js';
import type { Operator, OperatorName } from '../../ir/core/operators.js';
import { assignment, continuousAssignment, forEachStatement } from '../../ir/core/statements.js';
import { cast, knownValue, rebuild, slice } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { definePass, type Pass } from '../pass.js';
import {
  isMereLabel,
  isPinned,
  isWorthShifting,
  padded,
  partlyAssigned,
  plainRegisters,
  rewriteReads,
  type Trim,
  tidyUp,
  trimSignals,
} from './edits.js';

/** Each bit of the result depends on that bit of the operands alone. */
const bitwise: ReadonlySet<OperatorName> = new Set(['and', 'or', 'xor', 'not', 'mux']);
/** Each bit of the result depends on that bit of the operands and those below. */
const carrying: ReadonlySet<OperatorName> = new Set(['add', 'sub', 'mul', 'neg', 'shl']);

/** A shift register would need one more bit in each round. After this many changes, a signal counts as fully used. */
const changesAtMost = 32;

const isControl = ({ op }: Operator, position: number): boolean =>
  op === 'mux' ? position === 0 : op === 'shl' && position === 1;

/** For each signal, the one range of bits outside which its value does not matter. */
class Demand {
  readonly #low: Int32Array;
  readonly #end: Int32Array;
  readonly #changes: Uint8Array;
  readonly #pending = new Set<RtlSignal>();
  /** For each signal that can be trimmed, the values that it is assigned. */
  readonly #values = new Map<RtlSignal, RtlSignal[]>();

  constructor(netlist: RtlNetlist, trimmable: ReadonlySet<RtlSignal>) {
    this.#low = new Int32Array(netlist.idLimit).fill(2 ** 30);
    this.#end = new Int32Array(netlist.idLimit);
    this.#changes = new Uint8Array(netlist.idLimit);
    const needAll = (signal: RtlSignal): void => this.#need(signal, 0, signal.width);
    for (const cell of netlist.cells) forEachRead(cell, needAll);
    for (const top of netlist.statements) {
      forEachStatement(top, (statement) => {
        if (statement.kind === 'process') return;
        const target = statement.kind === 'assign' ? (statement.target.register ?? statement.target) : undefined;
        if (statement.kind === 'assign' && target && trimmable.has(target))
          appendTo(this.#values, target, statement.value);
        else if (!target || !isMereLabel(target) || target.readers) forEachOwnRead(statement, needAll);
      });
    }
    for (const signal of this.#pending) {
      this.#pending.delete(signal);
      const [low, end] = [this.#low[signal.id], this.#end[signal.id]];
      if (signal.operator) this.#needOperands(signal.operator, low, end);
      for (const value of this.#values.get(signal) ?? []) this.#need(value, low, end);
    }
  }

  /** The bits that matter, if they are some but not all. */
  trimOf({ id, width, operator }: RtlSignal): Trim | undefined {
    const offset = operator && carrying.has(operator.op) ? 0 : this.#low[id];
    const needed = this.#end[id] - offset;
    return needed > 0 && needed < width ? { offset, width: needed } : undefined;
  }

  #need(signal: RtlSignal, from: number, to: number): void {
    const { id, width } = signal;
    const [low, end] = [isWorthShifting(from, width) ? from : 0, Math.min(to, width)];
    if (signal.constant || Math.max(from, 0) >= end || (low >= this.#low[id] && end <= this.#end[id])) return;
    const needsAll = !signal.operator && ++this.#changes[id] > changesAtMost;
    this.#low[id] = needsAll ? 0 : Math.min(low, this.#low[id]);
    this.#end[id] = needsAll ? width : Math.max(end, this.#end[id]);
    this.#pending.add(signal);
  }

  #needOperands(operator: Operator, low: number, end: number): void {
    const { op, operands, offset, type } = operator;
    const distance = op === 'shr' ? knownValue(operands[1]) : undefined;
    let start = type.width;
    for (const [position, operand] of operands.entries()) {
      if (op === 'concat') {
        start -= operand.width;
        this.#need(operand, low - start, end - start);
      } else if (isControl(operator, position)) this.#need(operand, 0, operand.width);
      else if (bitwise.has(op) || op === 'cast' || op === 'slice') this.#need(operand, low + offset, end + offset);
      else if (carrying.has(op)) this.#need(operand, 0, end);
      else if (op === 'extend' || distance !== undefined) {
        const moved = Math.min(Number(distance ?? 0n), operand.width);
        // What lies above a signed operand comes from its top bit.
        this.#need(operand, type.signed ? Math.min(low + moved, operand.width - 1) : low + moved, end + moved);
      } else this.#need(operand, 0, operand.width);
    }
  }
}

function trimmableSignals(netlist: RtlNetlist): Set<RtlSignal> {
  const partly = partlyAssigned(netlist);
  const wires = netlist.signals.filter((signal) => {
    const assigned = signal.writers && !signal.register && !signal.nopVal && !signal.declaration.label;
    return assigned && !partly.has(signal) && signal.drivers.every(isStatement);
  });
  const registers = plainRegisters(netlist).filter(({ next }) => !partly.has(next));
  return new Set([...registers, ...wires].filter((signal) => !signal.direction && !isPinned(signal)));
}

/** Moves a label's name to a new label for the narrower value, because the wide value is about to be removed. */
function relabel(netlist: RtlNetlist, label: RtlSignal, value: RtlSignal): void {
  const { name, location, doc } = label;
  netlist.rename(label, '', true);
  label.declaration.label = false;
  netlist.addStatement(assignment(netlist.addWire(value.type, { name, location, doc, label: true }), value, location));
}

function run(netlist: RtlNetlist): boolean {
  const trimmable = trimmableSignals(netlist);
  const demand = new Demand(netlist, trimmable);
  const { signals } = netlist;
  const images = new Map<RtlSignal, RtlSignal>();
  const image: SignalMap = (signal) => images.get(signal) ?? signal;
  const lowEnds = new Map<RtlSignal, RtlSignal>();
  const trims = new Map<RtlSignal, Trim>();
  for (const signal of signals) {
    const { operator } = signal;
    const trim = demand.trimOf(signal);
    if (trim && trimmable.has(signal)) trims.set(signal, trim);
    else if (trim && operator && (bitwise.has(operator.op) || carrying.has(operator.op))) {
      const operands = operator.operands.map((each, at) =>
        isControl(operator, at) ? image(each) : slice(image(each), trim.offset, trim.width),
      );
      const narrow = rebuild(operator, operands);
      images.set(signal, cast(padded(netlist, narrow, signal.width, trim), signal.type.signed));
      if (trim.offset === 0) lowEnds.set(signal, narrow);
    } else if (images.size > 0 && operator?.operands.some((each) => images.has(each))) {
      images.set(signal, rebuild(operator, operator.operands.map(image)));
    }
  }
  if (images.size + trims.size === 0) return false;
  const relabelled = signals.flatMap((label) => {
    const value = isMereLabel(label) ? continuousAssignment(label)?.value : undefined;
    const narrow = value && lowEnds.get(value);
    return narrow ? [[label, narrow] as const] : [];
  });
  rewriteReads(netlist, image);
  for (const [label, narrow] of relabelled) relabel(netlist, label, narrow);
  trimSignals(netlist, trims);
  tidyUp(netlist);
  return true;
}

export const narrowWidths: Pass = definePass({
  name: 'narrow-widths',
  description: 'Narrows operators, registers and wires to the bits that are used',
  run,
});

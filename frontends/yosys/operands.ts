/**
 * Helpers for rules, which read operands as Yosys's cells do. Every value between cells is unsigned. It is cast to
 * signed only for the one operator that needs the sign.
 */
import { binary, cast, knownValue, reduce, resize } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { type Bit, zero } from './bit.js';
import type { Cell } from './cell.js';
import type { Rule, Wiring } from './wiring.js';

const widthParameters = { A: 'A_WIDTH', B: 'B_WIDTH', Y: 'Y_WIDTH' } as const;

export function widthOf(cell: Cell, port: 'A' | 'B' | 'Y'): number {
  return cell.width(port, widthParameters[port]);
}

/** A rule for a cell with the one output `Y`. */
export function rule(build: (cell: Cell, wiring: Wiring) => RtlSignal): Rule {
  return { outputs: ['Y'], build: (cell, wiring) => [build(cell, wiring)] };
}

/** A rule whose result is cut, or extended with zeros, to fit `Y`. */
export function fittedRule(build: (cell: Cell, wiring: Wiring) => RtlSignal): Rule {
  return rule((cell, wiring) => resize(cast(build(cell, wiring), false), widthOf(cell, 'Y')));
}

/** As in Verilog, an operation is signed only when both operands are. */
export function bothSigned(cell: Cell): boolean {
  return cell.flag('A_SIGNED') && cell.flag('B_SIGNED');
}

/** The value cut or extended to `width`, as an unsigned signal. */
export function extended(value: RtlSignal, signed: boolean, width: number): RtlSignal {
  return cast(resize(cast(value, signed && value.width > 0 && width > value.width), width), false);
}

/** An operand as an unsigned signal: cut or extended to `width`, or else as it is. */
export function operand(cell: Cell, wiring: Wiring, port: 'A' | 'B', signed = false, width?: number): RtlSignal {
  const own = widthOf(cell, port);
  return extended(wiring.read(cell.bits(port), 0, Math.min(own, width ?? own)), signed, width ?? own);
}

export function operands(cell: Cell, wiring: Wiring, width: number): [RtlSignal, RtlSignal] {
  const signed = bothSigned(cell);
  return [operand(cell, wiring, 'A', signed, width), operand(cell, wiring, 'B', signed, width)];
}

/** An index or amount without its leading zeros. */
export function readNumber(wiring: Wiring, bits: readonly Bit[]): RtlSignal {
  let width = bits.length;
  while (width > 1 && bits[width - 1] === zero) width--;
  return wiring.read(bits, 0, width);
}

export function isNonzero(value: RtlSignal): RtlSignal {
  return reduce('reduceOr', value);
}

/** A sum that leaves no trace of a constant zero. */
export function plus(left: RtlSignal, right: RtlSignal): RtlSignal {
  if (knownValue(left) === 0n) return right;
  return knownValue(right) === 0n ? left : binary('add', left, right);
}

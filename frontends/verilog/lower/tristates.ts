/** Drives a bus with a value that may hold `z`. Neighbouring bits that float at the same times share one tri-state driver. */

import { isStatement } from '../../../ir/core/nodes.js';
import { continuousAssignment, forEachAssignment } from '../../../ir/core/statements.js';
import { always, chooseBit, inverse } from '../../../ir/logic/conditions.js';
import { cast, knownValue, slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Value } from '../model/values.js';
import type { Builder } from './builder.js';
import type { Drive } from './net.js';

/** A mask is followed through this many operators and wires. Beyond that, each bit gets a driver of its own. */
const deepest = 500;

export class Tristates {
  readonly #pending: { readonly bus: RtlSignal; readonly drive: Pick<Drive, 'offset' | 'value' | 'at'> }[] = [];
  readonly #bits = new Map<RtlSignal, RtlSignal[]>();

  constructor(readonly builder: Builder) {}

  add(bus: RtlSignal, drive: Pick<Drive, 'offset' | 'value' | 'at'>): void {
    bus.declaration.bus = true;
    this.#pending.push({ bus, drive });
  }

  /** Adds the cells. The statements that drive the masks must be in the netlist by now. */
  finish(): void {
    const { builder } = this;
    for (const { bus, drive } of this.#pending) {
      const { bits, z } = drive.value;
      const floats = z ? this.#bitsOf(z, 0) : [];
      let low = 0;
      for (let end = z ? 1 : bits.width; end <= bits.width; end++) {
        if (end < bits.width && floats[end] === floats[low]) continue;
        const enable = builder.own(z ? inverse(floats[low]) : always());
        const value = builder.own(cast(slice(bits, low, end - low), bus.type.signed && end - low === bus.width));
        if (knownValue(enable) !== 0n) {
          builder.netlist.addCell({
            kind: 'tristate',
            target: bus,
            offset: drive.offset + low,
            value,
            enable,
            location: builder.locate(drive.at),
          });
        }
        low = end;
      }
    }
  }

  /** A 1 for each bit of a value that never floats. Call it after `finish`. */
  alwaysDriven({ z }: Value): bigint {
    if (!z) return -1n;
    const digits = this.#bitsOf(z, 0).map((floats) => (knownValue(floats) === 0n ? 1 : 0));
    return BigInt(`0b${digits.reverse().join('')}`);
  }

  /** The bits of a mask from the lowest up. Bits that are always equal are the same signal, as far as that is found. */
  #bitsOf(mask: RtlSignal, depth: number): RtlSignal[] {
    const known = this.#bits.get(mask);
    if (known) return known;
    const own = Array.from({ length: mask.width }, (_, bit) => this.builder.own(slice(mask, bit, 1)));
    // A mask may depend on itself through a register.
    this.#bits.set(mask, own);
    const bits =
      (depth < deepest && !mask.constant && this.#followed(mask, own, (inner) => this.#bitsOf(inner, depth + 1))) ||
      own;
    this.#bits.set(mask, bits);
    return bits;
  }

  #followed(
    mask: RtlSignal,
    own: readonly RtlSignal[],
    bitsOf: (signal: RtlSignal) => RtlSignal[],
  ): RtlSignal[] | undefined {
    const { operator, width } = mask;
    if (operator) {
      const { op, operands, offset } = operator;
      if (op === 'concat') return operands.toReversed().flatMap(bitsOf);
      if (op === 'slice' || op === 'cast') return bitsOf(operands[0]).slice(offset, offset + width);
      if (op === 'replicate') return own.map((_, bit) => bitsOf(operands[0])[bit % operands[0].width]);
      if (op === 'mux')
        return own.map((_, bit) =>
          this.builder.own(chooseBit(operands[0], bitsOf(operands[1])[bit], bitsOf(operands[2])[bit])),
        );
      return undefined;
    }
    const copied = continuousAssignment(mask)?.value;
    if (copied) return bitsOf(copied);
    const isUniform = (value: RtlSignal): boolean =>
      value.width === width && (value === mask || new Set(bitsOf(value)).size === 1);
    const target = mask.isRegister() ? mask.next : mask;
    const fixed = [mask.defVal ?? [], (mask.isRegister() && mask.flipFlop?.resetValues) || []].flat();
    let uniform = fixed.every((bits) => isUniform(this.builder.netlist.constantOf(mask.type, bits)));
    for (const driver of target.drivers) {
      if (!isStatement(driver)) continue;
      forEachAssignment(driver, (write) => {
        if (write.target === target) uniform &&= !write.index && isUniform(write.value);
      });
    }
    return uniform ? own.map(() => own[0]) : undefined;
  }
}

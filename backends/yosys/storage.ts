/** Writes registers and latches as Yosys's cells. */

import { type Bits, formatBits, mask } from '../../ir/core/bits.js';
import type { FlipFlop } from '../../ir/core/cells.js';
import { bodiesOf, forEachAssignment, type Statement, withBodies } from '../../ir/core/statements.js';
import { isActive } from '../../ir/logic/conditions.js';
import { valuesAfter } from '../../ir/logic/dataflow.js';
import { constantLike, constantNear, select } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Circuit } from './circuit.js';
import { splitEnable } from './enables.js';

/** For `$dffsr`: the bits that the strongest active reset sets to `level`. */
function forcedTo(level: 0 | 1, { output, clocking, resetValues }: FlipFlop): RtlSignal {
  return clocking.resets.reduceRight(
    (weaker, reset, index) => {
      const ones = resetValues[index].value;
      return reset.async
        ? select(isActive(reset), constantLike(output, level ? ones : mask(output.width) ^ ones), weaker)
        : weaker;
    },
    constantLike(output, 0n),
  );
}

export function addFlipFlop(circuit: Circuit, flipFlop: FlipFlop, loaded: RtlSignal): void {
  const { output, clocking, resetValues } = flipFlop;
  const { clock, resets } = clocking;
  const digits = (bits: Bits): string => formatBits(bits, output.width);
  const asynchronous = resets.filter(({ async }) => async).length;
  // One reset is part of the cell, or all the asynchronous ones. Any others are muxes in front of it.
  const inCell = Math.min(resets.length, Math.max(1, asynchronous));
  const next = resets.reduceRight(
    (rest, reset, index) =>
      index < inCell ? rest : select(isActive(reset), constantNear(output, output.type, resetValues[index]), rest),
    loaded,
  );
  const { enable, data } = splitEnable(next, output, circuit.knownCondition);
  const parameters: Record<string, string | number | boolean> = {
    WIDTH: output.width,
    CLK_POLARITY: clock.edge === 'rising',
  };
  const inputs = { CLK: circuit.of(clock.signal), D: circuit.of(data), ...(enable && { EN: circuit.of(enable) }) };
  if (enable) parameters.EN_POLARITY = true;
  const suffix = enable ? 'e' : '';
  const Q = circuit.of(output);
  if (asynchronous > 1) {
    const controls = { SET: circuit.of(forcedTo(1, flipFlop)), CLR: circuit.of(forcedTo(0, flipFlop)) };
    circuit.add(
      `$dffsr${suffix}`,
      { ...parameters, SET_POLARITY: true, CLR_POLARITY: true },
      { ...inputs, ...controls },
      { Q },
    );
  } else if (inCell === 1) {
    const port = asynchronous ? 'ARST' : 'SRST';
    const prefix = asynchronous ? 'a' : 's';
    const reset = { [`${port}_POLARITY`]: resets[0].active === 'high', [`${port}_VALUE`]: digits(resetValues[0]) };
    circuit.add(
      `$${prefix}dff${suffix}`,
      { ...parameters, ...reset },
      { ...inputs, [port]: circuit.of(resets[0].signal) },
      { Q },
    );
  } else circuit.add(`$dff${suffix}`, parameters, inputs, { Q });
}

function assigningOnes(statement: Statement): Statement {
  if (statement.kind === 'assign') return { ...statement, value: constantLike(statement.value, -1n) };
  return withBodies(
    statement,
    bodiesOf(statement).map((body) => body.map(assigningOnes)),
  );
}

/** A latch is open where its process assigns it. One that is written at a dynamic index opens bit by bit. */
export function addLatches(circuit: Circuit, process: Statement): void {
  const indexed = new Set<RtlSignal>();
  forEachAssignment(process, ({ target, index }) => index && indexed.add(target));
  const written =
    indexed.size > 0 ? valuesAfter([assigningOnes(process)], (target) => constantLike(target, 0n)) : undefined;
  const before = (target: RtlSignal): RtlSignal => (indexed.has(target) ? constantLike(target, 0n) : target);
  for (const [target, value] of valuesAfter([process], before)) {
    const opened = indexed.has(target) && written?.get(target);
    const { enable, data } = opened
      ? { enable: opened, data: value }
      : splitEnable(value, target, circuit.knownCondition);
    const EN = enable ? circuit.of(enable) : (['1'] as const);
    const D = circuit.of(data);
    const Q = circuit.of(target);
    const cellWidth = opened ? 1 : Q.length;
    for (let low = 0; low < Q.length; low += cellWidth) {
      circuit.add(
        '$dlatch',
        { WIDTH: cellWidth, EN_POLARITY: true },
        { EN: [EN[low]], D: D.slice(low, low + cellWidth) },
        { Q: Q.slice(low, low + cellWidth) },
      );
    }
  }
}

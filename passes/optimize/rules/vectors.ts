/** Regroups logic that was built a bit at a time: `{a1 & b1, a0 & b0}` is `a & b`. */
import { concatenate, rebuild } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Facts } from '../facts.js';
import { type Rule, rule } from './rule.js';

/** How far down two neighbours are compared. Rules look again at what they build, so deeper logic still regroups. */
const lookAhead = 4;

const bitwise: ReadonlySet<string> = new Set(['and', 'or', 'xor', 'not']);

/** Whether two signals side by side are one slice, one constant, one repeated bit, or logic that regroups in turn. */
function belongTogether(high: RtlSignal, low: RtlSignal, facts: Facts, depth: number): boolean {
  if (high === low ? high.width === 1 : high.constant && low.constant) return true;
  const [upper, lower] = [high.operator, low.operator];
  if (upper?.op === 'slice' && lower?.op === 'slice') {
    return upper.operands[0] === lower.operands[0] && upper.offset === lower.offset + low.width;
  }
  return depth < lookAhead && alignedOperands(high, upper?.operands ?? [], low, facts, depth + 1) !== undefined;
}

/** The operands of `low` in the order that continues `above`, the operands of `high`, if one operator can do for both. */
function alignedOperands(
  high: RtlSignal,
  above: readonly RtlSignal[],
  low: RtlSignal,
  facts: Facts,
  depth = 0,
): readonly RtlSignal[] | undefined {
  const { operator } = low;
  if (!operator || operator.op !== high.operator?.op || high === low || high.type.signed || low.type.signed)
    return undefined;
  if (!facts.isUsedOnce(high) || !facts.isUsedOnce(low)) return undefined;
  if (operator.op === 'mux') return operator.operands[0] === above[0] ? operator.operands : undefined;
  if (!bitwise.has(operator.op)) return undefined;
  const orders = [operator.operands, operator.operands.toReversed()];
  return orders.find((below) => below.every((operand, index) => belongTogether(above[index], operand, facts, depth)));
}

export const vectorRules: readonly Rule[] = [
  rule('neighbours with one operator share it', ['concat'], ({ operands }, facts) => {
    const runs: { readonly first: RtlSignal; readonly rows: (readonly RtlSignal[])[] }[] = [];
    for (const [index, part] of operands.entries()) {
      const run = runs.at(-1);
      const row = run && alignedOperands(operands[index - 1], run.rows[run.rows.length - 1], part, facts);
      if (row) run.rows.push(row);
      else runs.push({ first: part, rows: [part.operator?.operands ?? []] });
    }
    if (runs.length === operands.length) return undefined;
    const regrouped = runs.map(({ first, rows }) => {
      const { operator } = first;
      if (rows.length === 1 || !operator) return first;
      const column = (operand: RtlSignal, index: number): RtlSignal =>
        operator.op === 'mux' && index === 0 ? operand : concatenate(rows.map((row) => row[index]));
      return rebuild(operator, rows[0].map(column));
    });
    return concatenate(regrouped);
  }),
];

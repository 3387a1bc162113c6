/**
 * Reports comparisons whose result is fixed by the ranges of their operands. A comparison of two constants is not
 * reported: it is a calculation on parameters, and was folded when it was built.
 */
import { numberOf } from '../../ir/core/bits.js';
import type { Cell } from '../../ir/core/cells.js';
import { forEachOwnRead, forEachRead } from '../../ir/core/nodes.js';
import type { Operator, OperatorName } from '../../ir/core/operators.js';
import { forEachStatement } from '../../ir/core/statements.js';
import { typeName } from '../../ir/core/types.js';
import type { Finding } from '../../ir/lints/reporter.js';
import { KnownBits } from '../../ir/logic/known-bits.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { operandsOf, postOrder } from '../../ir/support/walk.js';

const symbols: Partial<Record<OperatorName, string>> = { eq: '==', ne: '!=', lt: '<', le: '<=' };
const mirrored: Partial<Record<OperatorName, string>> = { ...symbols, lt: '>', le: '>=' };

function unextended(signal: RtlSignal): RtlSignal {
  return signal.operator?.op === 'extend' ? signal.operator.operands[0] : signal;
}

function spell(signal: RtlSignal): string {
  return signal.constant ? String(numberOf(signal.constant.value, signal.type)) : unextended(signal).name || '…';
}

function findingFor({ op, operands }: Operator, holds: boolean, location: SourceLocation | undefined): Finding {
  const turned = operands[0].constant !== undefined;
  const [left, right] = turned ? operands.toReversed() : operands;
  const value = unextended(left);
  const range = `${value.name ? value : 'the left side'} is ${typeName(value.type)}; check its width and sign`;
  return {
    code: 'constant-comparison',
    subjects: operands.map(unextended),
    message: `\`${spell(left)} ${(turned ? mirrored : symbols)[op]} ${spell(right)}\` is always ${holds}`,
    spans: spanAt(location, 'compared here'),
    help: left === right ? 'both sides are the same signal' : range,
  };
}

/** The comparisons that have one result, with that result. */
function decidedIn({ signals }: RtlNetlist): Map<Operator, boolean> {
  const known = new KnownBits();
  const decided = new Map<Operator, boolean>();
  for (const { operator } of signals) {
    if (!operator) continue;
    const { op, operands } = operator;
    const bits = known.learn(operator);
    if (!symbols[op] || operands.every((operand) => known.bits(operand).unknown === 0n)) continue;
    if (operands[0] === operands[1]) decided.set(operator, op === 'eq' || op === 'le');
    else if (bits) decided.set(operator, bits.value === 1n);
  }
  return decided;
}

/** The signal that a cell was declared with, if the cell has no location of its own. */
function ownerOf(cell: Cell): RtlSignal | undefined {
  switch (cell.kind) {
    case 'fallback':
      return cell.target;
    case 'flipflop':
      return cell.output;
    case 'instance':
    case 'read':
    case 'write':
    case 'tristate':
    case 'assertion':
      return undefined;
    default:
      return unhandled(cell);
  }
}

export function constantComparisons(netlist: RtlNetlist): Finding[] {
  const decided = decidedIn(netlist);
  if (decided.size === 0) return [];
  // A comparison that is not known to have a place takes that of the first statement or cell that uses it.
  const findings: Finding[] = [];
  const seen = new Set<RtlSignal>();
  const search = (root: RtlSignal, location: SourceLocation | undefined, target?: RtlSignal): void => {
    const note = ({ operator }: RtlSignal): void => {
      if (!operator || !decided.has(operator)) return;
      const place = netlist.comparisons.get(operator.result) ?? location ?? target?.location ?? netlist.location;
      const finding = findingFor(operator, decided.get(operator) === true, place);
      findings.push(target ? { ...finding, subjects: [...(finding.subjects ?? []), target] } : finding);
    };
    postOrder([root], operandsOf, note, seen);
  };
  for (const top of netlist.statements) {
    forEachStatement(top, (statement) => {
      const target = statement.kind === 'assign' ? statement.target : undefined;
      forEachOwnRead(statement, (signal) => search(signal, statement.location, target));
    });
  }
  for (const cell of netlist.cells) {
    const owner = ownerOf(cell);
    forEachRead(cell, (signal) => search(signal, 'location' in cell ? cell.location : undefined, owner));
  }
  return findings;
}

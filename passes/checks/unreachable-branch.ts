/** Reports branches and cases that constants, earlier branches or enclosing branches rule out. */

import { type Bits, known, mask, unknownBits } from '../../ir/core/bits.js';
import { operatorRules } from '../../ir/core/operators.js';
import { type If, type Pattern, type Statement, type Switch, targetsOf } from '../../ir/core/statements.js';
import type { Finding } from '../../ir/lints/reporter.js';
import { coversEveryValue } from '../../ir/logic/coverage.js';
import { knownValue } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { formatLocation } from '../../ir/support/location.js';

/** How far into a condition the search looks. */
const depthAtMost = 3;
/** Past this many patterns of a switch, a later one is only searched for among equal ones. */
const combinedAtMost = 64;

const followed = new Set(['not', 'and', 'or', 'eq', 'ne', 'lt', 'le']);

/** The values that signals have on the path to a statement. */
class Facts {
  readonly #values = new Map<RtlSignal, bigint>();
  readonly #order: RtlSignal[] = [];

  /** Forgets afterwards what `body` assumed. */
  within(body: () => void): void {
    const { length } = this.#order;
    body();
    for (const signal of this.#order.splice(length)) this.#values.delete(signal);
  }

  assume(signal: RtlSignal, value: bigint, depth = 0): void {
    if (signal.constant || this.#values.has(signal)) return;
    this.#values.set(signal, value);
    this.#order.push(signal);
    if (!signal.operator || signal.width !== 1 || depth === depthAtMost) return;
    const { op, operands } = signal.operator;
    if (op === 'not') this.assume(operands[0], 1n - value, depth + 1);
    else if (op === (value ? 'and' : 'or')) for (const operand of operands) this.assume(operand, value, depth + 1);
    else if (op === (value ? 'eq' : 'ne')) {
      const other = knownValue(operands[1]);
      if (other !== undefined) this.assume(operands[0], other, depth + 1);
    }
  }

  bits(signal: RtlSignal, depth = 0): Bits {
    const { constant, operator, width } = signal;
    const value = this.#values.get(signal);
    if (value !== undefined) return known(value);
    if (!operator || !followed.has(operator.op) || depth === depthAtMost) return constant ?? unknownBits(width);
    const operands = operator.operands.map((operand) => this.bits(operand, depth + 1));
    return operatorRules[operator.op].evaluate(operands, operator);
  }
}

/** The patterns of the cases so far. */
class Matched {
  readonly #keys = new Set<string>();
  readonly #first: Pattern[] = [];

  constructor(readonly width: number) {}

  add(pattern: Pattern): void {
    this.#keys.add(`${pattern.value} ${pattern.care}`);
    if (this.#first.length < combinedAtMost) this.#first.push(pattern);
  }

  covers({ value, care }: Pattern): boolean {
    if (this.#keys.has(`${value} ${care}`)) return true;
    const overlapping = this.#first.filter((other) => ((other.value ^ value) & other.care & care) === 0n);
    const rest = overlapping.map((other) => ({ value: other.value & ~care, care: other.care & ~care }));
    return rest.length > 0 && coversEveryValue(rest, this.width);
  }
}

export function unreachableBranches({ statements, imported, needsRaising }: RtlNetlist): Finding[] {
  // Yosys has turned the author's branches into multiplexers.
  if (needsRaising) return [];
  const findings: Finding[] = [];
  const facts = new Facts();
  /** Where the bodies start that can run. */
  const reached = new Set<string>();
  const report = (statement: If | Switch, body: readonly Statement[], what: string, cause: string): void => {
    if (body.length === 0) return;
    findings.push({
      code: 'unreachable-branch',
      subjects: [...targetsOf(body)],
      message: `${what} never runs, because ${cause}`,
      spans: [
        ...spanAt(body[0].location, 'never runs'),
        ...spanAt(
          statement.location,
          `in this \`${imported && statement.kind === 'switch' ? 'case' : statement.kind}\``,
        ),
      ],
      help: 'correct the conditions or their order, or remove it',
    });
  };
  const visitIf = (statement: If): void => {
    let settled = false;
    for (const { condition, body } of statement.branches) {
      const { value, unknown } = facts.bits(condition);
      if (settled) report(statement, body, 'a branch', 'an earlier one is always taken');
      else if (!unknown && !value) {
        const cause = condition.constant ? 'its condition is always 0' : 'an earlier or enclosing branch rules it out';
        report(statement, body, 'a branch', cause);
      } else {
        facts.within(() => {
          facts.assume(condition, 1n);
          visit(body);
        });
        facts.assume(condition, 0n);
        settled = !unknown;
      }
    }
    if (settled) report(statement, statement.otherwise, 'the `else`', 'an earlier branch is always taken');
    else visit(statement.otherwise);
  };
  // A `default` after cases for every value is a habit that does no harm, and is not reported.
  const visitSwitch = (statement: Switch): void => {
    const { subject, cases, otherwise } = statement;
    const matched = new Matched(subject.width);
    const given = facts.bits(subject);
    for (const { patterns, body } of cases) {
      const possible = patterns.filter(({ value, care }) => ((value ^ given.value) & care & ~given.unknown) === 0n);
      if (possible.length === 0) report(statement, body, 'a case', `${subject} cannot match it here`);
      else if (possible.every((each) => matched.covers(each)))
        report(statement, body, 'a case', 'earlier cases match all its values');
      else {
        facts.within(() => {
          if (possible.length === 1 && possible[0].care === mask(subject.width))
            facts.assume(subject, possible[0].value);
          visit(body);
        });
      }
      for (const pattern of possible) matched.add(pattern);
    }
    visit(otherwise);
  };
  const visit = (body: readonly Statement[]): void => {
    if (imported && body[0]?.location) reached.add(formatLocation(body[0].location));
    for (const statement of body) {
      switch (statement.kind) {
        case 'if':
          facts.within(() => visitIf(statement));
          break;
        case 'switch':
          visitSwitch(statement);
          break;
        // Only passes make processes. The author's statements were checked before they were put into one.
        case 'process':
        case 'assign':
          break;
        default:
          unhandled(statement);
      }
    }
  };
  visit(statements);
  // In Verilog, loops and functions copy a branch. It is in use if any copy can run.
  return findings.filter(({ spans = [] }) => !spans[0] || !reached.has(formatLocation(spans[0])));
}

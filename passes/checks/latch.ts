/** Reports wires that some path leaves unassigned, and sets `latch` on exactly those. */

import { bitRange, mask, numberOf } from '../../ir/core/bits.js';
import { isStatement } from '../../ir/core/nodes.js';
import {
  continuousAssignment,
  forEachStatement,
  type If,
  type Statement,
  type Switch,
  targetsOf,
} from '../../ir/core/statements.js';
import type { Finding } from '../../ir/lints/reporter.js';
import { alwaysAssigned, possibleBodies } from '../../ir/logic/coverage.js';
import { knownValue } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { definePass, type PassContext } from '../pass.js';
import { vectorOf } from './drivers.js';
import { findUsed } from './unused.js';

/**
 * The condition for a latch is searched for only in statements up to this size, so that many findings in one statement
 * stay cheap.
 */
const searchedAtMost = 200;
const termsAtMost = 3;
const spansAtMost = 4;
const valuesTried = 256;

/** A statement such as "`a` is 0" or "`s` is not 2". */
interface Term {
  readonly name: string;
  readonly equal: boolean;
  readonly value: string | bigint;
}

/** Terms that hold together. One that is too intricate to put in words is `undefined`. */
type Path = (Term | undefined)[];

function nameOf(signal: RtlSignal): string | undefined {
  const { operator, width } = signal;
  if (!operator) return signal.name && !signal.register ? signal.toString() : undefined;
  const [{ name, declaration }] = operator.operands;
  if (operator.op !== 'slice' || declaration.invented) return undefined;
  return `\`${name}${bitRange(operator.offset, width)}\``;
}

function termFor(signal: RtlSignal, bits: bigint, equal = true): Term | undefined {
  const name = nameOf(signal);
  const value = signal.declaration.symbols?.members.get(bits) ?? numberOf(bits, signal.type);
  return name === undefined ? undefined : { name, equal, value };
}

function conditionTerm(condition: RtlSignal, holds: boolean): Term | undefined {
  const [left, right] = condition.operator?.operands ?? [];
  const op = condition.operator?.op;
  if (op === 'not') return termFor(left, holds ? 0n : 1n);
  const value = op === 'eq' || op === 'ne' ? knownValue(right) : undefined;
  return value === undefined ? termFor(condition, holds ? 1n : 0n) : termFor(left, value, holds === (op === 'eq'));
}

/** The terms under which a statement runs one of its bodies. */
function termsFor(statement: If | Switch, body: readonly Statement[]): Path {
  if (statement.kind === 'if') {
    const taken = statement.branches.findIndex((branch) => branch.body === body);
    const tested = taken < 0 ? statement.branches : statement.branches.slice(0, taken + 1);
    return tested.map(({ condition }, at) => conditionTerm(condition, at === taken));
  }
  const { subject, cases, otherwise } = statement;
  for (let value = 0n; value < valuesTried && value <= mask(subject.width); value++) {
    const chosen = cases.find(({ patterns }) => patterns.some((each) => (value & each.care) === each.value));
    if ((chosen?.body ?? otherwise) === body) return [termFor(subject, value)];
  }
  return [undefined];
}

/** A path through the statements on which the wire is not assigned in full. */
function openPath(body: readonly Statement[], wire: RtlSignal): Path {
  const writers = body.filter((statement) => targetsOf([statement]).has(wire));
  if (writers.length === 0) return [];
  const [only] = writers;
  // The conditions of separate statements may contradict each other.
  if (writers.length > 1 || only.kind === 'assign') return [undefined];
  if (only.kind === 'process') return openPath(only.body, wire);
  const open = possibleBodies(only).find((arm) => alwaysAssigned(arm).get(wire) !== mask(wire.width));
  return open ? [...termsFor(only, open), ...openPath(open, wire)] : [undefined];
}

/** The path in words, if it is short and no two terms repeat or contradict each other. */
function inWords(path: Path): string | undefined {
  const terms = path.filter((term) => term !== undefined);
  if (terms.length === 0 || terms.length > termsAtMost || terms.length < path.length) return undefined;
  if (terms.some((term) => term.equal && terms.some((other) => other !== term && other.name === term.name)))
    return undefined;
  return `when ${terms.map(({ name, equal, value }) => `${name} is ${equal ? '' : 'not '}${value}`).join(' and ')}`;
}

function sizeOf(statement: Statement): number {
  let size = 0;
  forEachStatement(statement, (inner) => {
    size += inner.kind === 'if' ? inner.branches.length : inner.kind === 'switch' ? inner.cases.length + 1 : 1;
  });
  return size;
}

function latchFinding(wire: RtlSignal, drivers: readonly Statement[], searchable: boolean): Finding {
  const condition = searchable ? inWords(openPath(drivers, wire)) : undefined;
  const dynamic = drivers.every((driver) => driver.kind === 'assign' && driver.index);
  const otherwise = dynamic ? 'in the bits that are not selected' : 'on paths that do not assign it';
  const remedy = dynamic
    ? 'assign all of it first'
    : drivers[0].kind === 'switch'
      ? 'assign it in every case'
      : 'add an else branch';
  const label = drivers.length === 1 ? 'assigned only here' : 'assigned here';
  return {
    code: 'latch',
    subjects: [wire],
    message: `${wire} keeps its old value ${condition ?? otherwise}`,
    spans: drivers.slice(0, spansAtMost).flatMap(({ location }) => spanAt(location ?? wire.location, label)),
    help: `${remedy}, or give ${vectorOf(wire)} a nopVal`,
    verilogHelp: `${remedy}, or give it a default at the start of the block`,
  };
}

/** A reader declares the latches that it finds, since it cannot tell whether they were meant. */
export function importedLatches(netlist: RtlNetlist): Finding[] {
  const latches = netlist.imported ? netlist.signals.filter(({ latch }) => latch) : [];
  const used = latches.length > 0 ? findUsed(netlist) : undefined;
  return latches
    .filter((wire) => used?.has(wire))
    .map((wire) => ({
      code: 'latch',
      subjects: [wire],
      message: `${wire} is a latch`,
      spans: spanAt(wire.location, 'declared here'),
      help: 'assign it on every path, or allow the lint if the latch is meant',
    }));
}

function run(netlist: RtlNetlist, context: PassContext): boolean {
  const { statements } = netlist;
  let assigned: Map<RtlSignal, bigint> | undefined;
  const isOpen = (wire: RtlSignal): boolean => {
    if (wire.nopVal || wire.bus || !wire.writers || wire.isRegister() || continuousAssignment(wire)) return false;
    assigned ??= alwaysAssigned(statements);
    return (assigned.get(wire) ?? 0n) !== mask(wire.width);
  };
  const sizes = new Map<Statement, number>();
  const isSmall = (statement: Statement): boolean => {
    const size = sizes.get(statement) ?? sizeOf(statement);
    sizes.set(statement, size);
    return size <= searchedAtMost;
  };
  let changed = false;
  for (const wire of netlist.signals) {
    if (wire.operator) continue;
    const drivers = isOpen(wire) ? wire.drivers : [];
    const holds = drivers.length > 0 && drivers.every(isStatement);
    if (holds === wire.latch) continue;
    if (holds) context.report(latchFinding(wire, drivers, drivers.length === 1 && isSmall(drivers[0])));
    wire.declaration.latch = holds;
    changed = true;
  }
  return changed;
}

export const checkLatches = definePass({
  name: 'check-latches',
  description: 'Reports wires that keep their value on some path, and marks them as latches',
  run,
});

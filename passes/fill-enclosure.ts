/**
 * Assigns a wire's default value on the paths that leave it unassigned. Here `x` and `y` have a `nopVal` of 0:
 *
 *     if (c) x = a                     if (c) x = a; else x = 0
 *
 *     switch (s) { 1: y = a }    =>    y = 0
 *                                      switch (s) { 1: y = a }
 */
import { castDraft, produce } from 'immer';
import { fitted } from '../ir/builder/assign.js';
import { mask, unknownBits } from '../ir/core/bits.js';
import { isStatement } from '../ir/core/nodes.js';
import { type Assignment, assignment, forEachAssignment, type Statement } from '../ir/core/statements.js';
import { alwaysAssigned } from '../ir/logic/coverage.js';
import { slice } from '../ir/logic/expressions.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { appendTo } from '../ir/support/collections.js';
import { type Part, Parts } from './analysis/parts.js';
import { lacksDriver } from './checks/drivers.js';
import { processOf } from './edits/process.js';
import { updateSensitivity } from './edits/visibility.js';
import { definePass } from './pass.js';

function defaultFor({ target, offset, width }: Part, value: RtlSignal): Assignment {
  const bits = width === target.width ? value : fitted(target, slice(value, offset, width));
  return assignment(target, bits, target.location, offset);
}

function isAssignedIn(assigned: ReadonlyMap<RtlSignal, bigint>, { target, offset, value }: Assignment): boolean {
  const bits = mask(value.width) << BigInt(offset);
  return assigned.has(target) && ((assigned.get(target) ?? 0n) & bits) === bits;
}

/**
 * Adds the defaults to a body. If the body is a single `if` that lacks only its `else`, they become that `else`.
 * Otherwise they go at the start.
 */
function withDefaults(body: readonly Statement[], defaults: Assignment[]): readonly Statement[] {
  const [first] = body;
  const fillsElse =
    body.length === 1 &&
    first.kind === 'if' &&
    first.otherwise.length === 0 &&
    defaults.every(({ target }) => target.drivers.length === 1) &&
    first.branches.every((branch) => {
      const assigned = alwaysAssigned(branch.body);
      return defaults.every((each) => isAssignedIn(assigned, each));
    });
  if (!fillsElse) return [...defaults, ...body];
  return [
    produce(first, (draft) => {
      draft.otherwise = castDraft(defaults);
    }),
  ];
}

function enclose(statement: Statement, defaults: Assignment[]): readonly Statement[] {
  if (statement.kind !== 'process') return withDefaults([statement], defaults);
  const body = withDefaults(statement.body, defaults);
  return [
    produce(statement, (draft) => {
      draft.body = castDraft(body);
    }),
  ];
}

/** Replaces every `nopVal` by assignments, and returns whether there was any. */
function assignNopValues(netlist: RtlNetlist): boolean {
  const fallbacks = netlist.cells.filter((cell) => cell.kind === 'fallback');
  if (fallbacks.length === 0) return false;
  const { statements } = netlist;
  const parts = new Parts(netlist);
  const assigned = alwaysAssigned(statements);
  const missing = new Map<Part, Assignment>();
  for (const fallback of fallbacks) {
    const { target, value } = fallback;
    netlist.removeCell(fallback);
    target.declaration.latch = false;
    if (target.direction === 'input' || (target.bus && !target.writers) || !target.drivers.every(isStatement)) continue;
    for (const part of parts.of(target)) {
      const filler = defaultFor(part, value);
      if (!isAssignedIn(assigned, filler)) missing.set(part, filler);
    }
  }

  // A default goes with the first statement that writes its bits.
  const defaults = new Map<Statement, Assignment[]>();
  for (const statement of statements) {
    forEachAssignment(statement, (write) => {
      for (const part of parts.under(write)) {
        const filler = missing.get(part);
        if (filler) appendTo(defaults, statement, filler);
        missing.delete(part);
      }
    });
  }
  for (const [statement, fillers] of defaults) netlist.replaceStatement(statement, enclose(statement, fillers));
  for (const filler of missing.values()) {
    const { register, writers } = filler.target;
    netlist.addStatement(register && !writers ? processOf([filler], register.flipFlop.clocking) : filler);
  }
  return true;
}

function run(netlist: RtlNetlist): boolean {
  const filled = assignNopValues(netlist);
  const undriven = netlist.signals.filter(lacksDriver);
  for (const wire of undriven) {
    const value = netlist.constantOf(wire.type, wire.defVal ?? unknownBits(wire.width));
    wire.declaration.latch = false;
    netlist.addStatement(assignment(wire, value, wire.location));
  }
  if (!filled && undriven.length === 0) return false;
  updateSensitivity(netlist);
  return true;
}

/** Makes every default explicit. A register still holds by itself, and a latch stays a latch. */
export const fillEnclosure = definePass({
  name: 'fill-enclosure',
  description: 'Assigns `nopVal` on every path and bit that is left unassigned, and gives undriven wires a value',
  run,
});

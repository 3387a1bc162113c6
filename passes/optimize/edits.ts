/** Queries and edits that several optimising passes share. */
import { type Bits, sliceBits, zeroBits } from '../../ir/core/bits.js';
import { type Declaration, isKept, keepsRegisters, readMark } from '../../ir/core/declaration.js';
import { forEachRead, isStatement, type SignalMap } from '../../ir/core/nodes.js';
import {
  assignment,
  bodiesOf,
  forEachAssignment,
  isWhole,
  type Statement,
  withBodies,
} from '../../ir/core/statements.js';
import { uint } from '../../ir/core/types.js';
import { detailsOf } from '../../ir/design/copy.js';
import { cast, concatenate, slice } from '../../ir/logic/expressions.js';
import { replaceReads } from '../../ir/logic/substitute.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../../ir/signal.js';
import { isReadElsewhere } from '../analysis/dependencies.js';
import { prune, replaceIfChanged } from '../edits/prune.js';
import { updateSensitivity } from '../edits/visibility.js';

/** Whether a signal has an attribute that a later tool may act on. Only a mark that is switched off does not count. */
export function hasAttributes({ attributes }: RtlSignal): boolean {
  for (const [key, value] of attributes) if (readMark(key, value) !== false) return true;
  return false;
}

/** Whether a signal must stay as its author declared it. */
export function isPinned(signal: RtlSignal): boolean {
  return hasAttributes(signal) || signal.declaration.symbols !== undefined;
}

/** Whether a wire only gives a name to its value, so that a pass may narrow the value or move the name elsewhere. */
export function isMereLabel({ declaration, attributes }: RtlSignal): boolean {
  return declaration.label && !isKept(attributes);
}

/**
 * The registers that a pass may replace. Only the flip-flop reads their `next`, and they hold their value by default.
 */
export function plainRegisters(netlist: RtlNetlist): RtlSyncSignal[] {
  const registers: RtlSyncSignal[] = [];
  const preserved = keepsRegisters(netlist.attributes);
  for (const cell of netlist.cells) {
    if (cell.kind !== 'flipflop' || hasAttributes(cell.output) || cell.output.width === 0) continue;
    if (preserved && cell.output.name) continue;
    const { next } = cell.output;
    if (next.nopVal === cell.output && !isReadElsewhere(next) && next.drivers.every(isStatement))
      registers.push(cell.output);
  }
  return registers;
}

/** Ends an edit: brings sensitivity lists up to date and removes the operators that nothing reads. */
export function tidyUp(netlist: RtlNetlist): void {
  updateSensitivity(netlist);
  const { signals } = netlist;
  // An operator is younger than its operands, so one sweep finds them all.
  for (let index = signals.length - 1; index >= 0; index--) {
    if (signals[index].operator && !signals[index].readers) netlist.removeSignal(signals[index]);
  }
}

/** Rewrites the statements and cells in which `read` changes anything, and returns whether there were any. */
export function rewriteReads(netlist: RtlNetlist, read: SignalMap): boolean {
  let changed = false;
  for (const node of [...netlist.statements, ...netlist.cells]) {
    let stale = false;
    forEachRead(node.kind === 'process' ? { ...node, sensitivity: [] } : node, (signal) => {
      stale ||=
        !signal.constant && !(node.kind === 'flipflop' && signal === node.output.next) && read(signal) !== signal;
    });
    if (stale) replaceReads(netlist, node, read);
    changed ||= stale;
  }
  return changed;
}

function driversOf(targets: Iterable<RtlSignal>): Set<Statement> {
  return new Set([...targets].flatMap(({ drivers }) => drivers.filter(isStatement)));
}

/** Turns registers into wires with the given values. Their names and ports stay. */
export function replaceRegisters(netlist: RtlNetlist, values: ReadonlyMap<RtlSyncSignal, RtlSignal>): void {
  const nexts = new Set([...values.keys()].map(({ next }) => next));
  for (const statement of driversOf(nexts)) {
    replaceIfChanged(
      netlist,
      statement,
      prune(statement, ({ target }) => !nexts.has(target)),
    );
  }
  for (const [register, value] of values) {
    netlist.dissolveRegister(register);
    netlist.removeSignal(register.next);
    becomeLabel(netlist, register, value);
  }
}

function becomeLabel(netlist: RtlNetlist, wire: RtlSignal, value: RtlSignal): void {
  const { direction, invented } = wire.declaration;
  Object.assign(wire.declaration, { defVal: undefined, latch: false, label: !direction && !invented });
  netlist.addStatement(assignment(wire, cast(value, wire.type.signed), wire.location));
}

/** The targets of partial and dynamic assignments. */
export function partlyAssigned(netlist: RtlNetlist): Set<RtlSignal> {
  const targets = new Set<RtlSignal>();
  for (const statement of netlist.statements)
    forEachAssignment(statement, (each) => isWhole(each) || targets.add(each.target));
  return targets;
}

/** The bits of a signal that stay, and what the others read as from now on. */
export interface Trim {
  readonly offset: number;
  readonly width: number;
  readonly others?: Bits;
}

/**
 * Whether to remove low bits. The other bits then need a new name, or a slice at each use, so it must save at least a
 * quarter of the width.
 */
export function isWorthShifting(savedBits: number, width: number): boolean {
  return savedBits * 4 >= width;
}

/** The details of an invented signal that holds some bits of a named one. */
export function pieceDetails(whole: RtlSignal, offset: number, width: number): Partial<Declaration> {
  const { name, offset: base } = whole.declaration.pieceOf ?? { name: whole.name, offset: 0 };
  const low = base + offset;
  const details = { ...detailsOf(whole), invented: true, direction: undefined, label: false };
  if (!name) return details;
  return { ...details, name: [name, ...new Set([low + width - 1, low])].join('_'), pieceOf: { name, offset: low } };
}

/** `narrow` in its place among the bits that a trim left out. */
export function padded(
  netlist: RtlNetlist,
  narrow: RtlSignal,
  fullWidth: number,
  { offset, width, others = zeroBits }: Trim,
): RtlSignal {
  const filler = (from: number, to: number): RtlSignal =>
    netlist.constantOf(uint(to - from), sliceBits(others, from, to - from));
  return concatenate([filler(offset + width, fullWidth), narrow, filler(0, offset)]);
}

/** Replaces registers and wires that statements assign whole by narrower ones. */
export function trimSignals(netlist: RtlNetlist, trims: ReadonlyMap<RtlSignal, Trim>): void {
  const targets = new Map<RtlSignal, readonly [RtlSignal, Trim]>();
  const narrowed = [...trims].map(([old, trim]) => {
    const { offset, width } = trim;
    const details = { ...pieceDetails(old, offset, width), defVal: old.defVal && sliceBits(old.defVal, offset, width) };
    const loading = old.isRegister() ? old.flipFlop : undefined;
    const narrow = loading
      ? netlist.addRegister(
          uint(width),
          details,
          loading.clocking,
          loading.resetValues.map((each) => sliceBits(each, offset, width)),
        )
      : netlist.addWire(uint(width), details);
    targets.set(old.isRegister() ? old.next : old, [narrow.isRegister() ? narrow.next : narrow, trim]);
    return [old, narrow, trim] as const;
  });
  const retarget = (statement: Statement): Statement => {
    if (statement.kind !== 'assign')
      return withBodies(
        statement,
        bodiesOf(statement).map((body) => body.map(retarget)),
      );
    const [target, trim] = targets.get(statement.target) ?? [];
    return target && trim
      ? assignment(target, slice(statement.value, trim.offset, trim.width), statement.location)
      : statement;
  };
  for (const statement of driversOf(targets.keys())) netlist.replaceStatement(statement, retarget(statement));
  for (const [old, narrow, trim] of narrowed) {
    if (old.isRegister()) {
      netlist.dissolveRegister(old);
      netlist.removeSignal(old.next);
    }
    // With bit 0 still in its place, the name still fits.
    if (trim.offset === 0 && !old.direction && !old.declaration.invented) {
      const { name } = old;
      netlist.rename(old, '', true);
      netlist.rename(narrow, name, false);
      narrow.declaration.pieceOf = undefined;
    }
    becomeLabel(netlist, old, padded(netlist, narrow, old.width, trim));
  }
}

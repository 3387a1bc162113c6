/** Reports wires with no driver, with drivers that conflict, and with assignments that have no effect. */
import { type Cell, type Clock, clockOf, sameClock } from '../../ir/core/cells.js';
import { readMark } from '../../ir/core/declaration.js';
import { forEachWrite, isStatement } from '../../ir/core/nodes.js';
import { type Assignment, forEachAssignment, type Statement } from '../../ir/core/statements.js';
import type { Finding } from '../../ir/lints/reporter.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { groupBy } from '../../ir/support/collections.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import type { SourceLocation } from '../../ir/support/location.js';
import type { Part, Parts } from '../analysis/parts.js';

/** One place that drives a signal. */
interface Drive {
  readonly node: Statement | Cell;
  readonly location: SourceLocation | undefined;
  readonly clock: Clock | undefined;
  /** It can let a bus float. */
  readonly releases: boolean;
}

function canCoexist(first: Drive, second: Drive): boolean {
  if (!isStatement(first.node) || !isStatement(second.node)) return first.releases && second.releases;
  return first.node === second.node || (first.node.kind !== 'process' && second.node.kind !== 'process');
}

function driveOf(node: Cell): Drive {
  const clock = clockOf(node);
  switch (node.kind) {
    case 'flipflop':
      return { node, location: node.output.location, clock, releases: false };
    case 'fallback':
      return { node, location: undefined, clock, releases: false };
    case 'tristate':
      return { node, location: node.location, clock, releases: true };
    case 'instance':
    case 'read':
    case 'write':
    case 'assertion':
      return { node, location: node.location, clock, releases: false };
  }
}

function forEachDrive(netlist: RtlNetlist, parts: Parts, visit: (parts: readonly Part[], drive: Drive) => void): void {
  for (const node of netlist.cells) {
    const drive = driveOf(node);
    if (node.kind !== 'instance') forEachWrite(node, (signal) => visit(parts.of(signal), drive));
    else {
      for (const { port, signal } of node.connections) {
        if (port.direction !== 'input') visit(parts.of(signal), { ...drive, releases: port.bus });
      }
    }
  }
  for (const node of netlist.statements) {
    const clock = node.kind === 'process' ? node.clocking?.clock : undefined;
    forEachAssignment(node, (write) => {
      const location = write.location ?? node.location;
      visit(parts.under(write), { node, location, clock, releases: false });
    });
  }
}

function conflict(signal: RtlSignal, first: Drive, second: Drive): Finding {
  const one = first.clock;
  const other = second.clock;
  let fault = 'has two drivers';
  if (one && other && one.signal !== other.signal)
    fault = `is driven from two clocks, ${one.signal} and ${other.signal}`;
  else if (one && other && !sameClock(one, other)) fault = `is driven on both edges of ${one.signal}`;
  else if (!one !== !other) fault = `is driven both from the clock ${(one ?? other)?.signal} and combinationally`;
  return {
    code: 'multiple-drivers',
    level: 'error',
    message: `${signal} ${fault}`,
    spans: [...spanAt(second.location, 'driven here'), ...spanAt(first.location, 'and here')],
    help: signal.bus
      ? 'every driver of a bus must be able to let it float: use `drive(value, enable)`'
      : 'give each driver a signal of its own, and choose between them with `mux`',
    verilogHelp: 'only drivers that can give `z` may share a net',
  };
}

/** What is wrong with a driver even if it is the only one. */
function faultOf(signal: RtlSignal, drive: Drive): Finding | undefined {
  const { node, location } = drive;
  if (signal.direction === 'input') {
    const spans = [...spanAt(location, 'driven here'), ...spanAt(signal.location, 'declared here')];
    return { code: 'driven-input', level: 'error', message: `${signal} is an input and cannot be driven`, spans };
  }
  if (signal.bus && isStatement(node)) {
    const message = `${signal} is a bus and cannot be assigned`;
    const help = 'use `drive(value, enable)`';
    return { code: 'bus', level: 'error', message, spans: spanAt(location), help };
  }
  const flipFlop = signal.register?.flipFlop;
  if (!flipFlop || node.kind !== 'process' || !node.clocking) return undefined;
  const { clock } = flipFlop.clocking;
  if (sameClock(clock, node.clocking.clock)) return undefined;
  return conflict(signal, { node: flipFlop, location: signal.location, clock, releases: false }, drive);
}

/** One error for each signal whose drivers cannot be built. */
export function driverConflicts(netlist: RtlNetlist, parts: Parts): Finding[] {
  const firsts: (Drive | undefined)[] = [];
  const conflicts = new Map<RtlSignal, Finding>();
  const faults = new Map<RtlSignal, Finding>();
  forEachDrive(netlist, parts, (driven, drive) => {
    for (const part of driven) {
      const { target, width } = part;
      if (width === 0 || conflicts.has(target)) return;
      const first = firsts[part.number];
      if (!first) firsts[part.number] = drive;
      else if (!canCoexist(first, drive)) conflicts.set(target, conflict(target, first, drive));
      const fault = faults.get(target) ?? faultOf(target, drive);
      if (fault) faults.set(target, fault);
    }
  });
  return [...new Map([...faults, ...conflicts]).values()];
}

/** Whether a wire needs a driver and has none. */
export function lacksDriver(signal: RtlSignal): boolean {
  return !signal.operator && !signal.writers && !signal.register && !signal.bus && signal.direction !== 'input';
}

export function undrivenWires({ signals }: RtlNetlist): Finding[] {
  return signals
    .filter((signal) => lacksDriver(signal) && signal.width > 0 && !signal.nopVal && !signal.defVal)
    .filter(
      ({ direction, readers, attributes }) => direction || readers || readMark('keep', attributes.get('keep') ?? false),
    )
    .map((wire) => ({
      code: 'undriven',
      subjects: [wire],
      message: `nothing drives ${wire.direction ? 'the output ' : ''}${wire}`,
      spans: spanAt(wire.location, 'declared here'),
      help: `assign it, or give ${vectorOf(wire)} a nopVal`,
      verilogHelp: 'drive it with an `assign`, an `always` block or an output of an instance',
    }));
}

/** How messages refer to the signal that the author declared: for a piece, its vector. */
export function vectorOf(signal: RtlSignal): string {
  const { pieceOf } = (signal.register ?? signal).declaration;
  return pieceOf ? `\`${pieceOf.name}\`` : signal.toString();
}

/**
 * Findings for pairs of an assignment and the later one that overwrites it. Pieces of one assignment give one finding.
 */
export function wipedAssignments(wiped: readonly (readonly [Assignment, Assignment])[]): Finding[] {
  return groupBy(wiped, ([write]) => write.location ?? write)
    .flatMap((sameLine) => groupBy(sameLine, ([write]) => vectorOf(write.target)))
    .map(([[{ target, location }, later], ...otherPieces]) => ({
      code: 'multiple-drivers',
      subjects: [target],
      message: `an assignment to ${otherPieces.length > 0 ? vectorOf(target) : target} has no effect, because a later one always overwrites it`,
      spans: [...spanAt(location, 'assigned here'), ...spanAt(later.location, 'overwritten here')],
      help: 'remove the first, or put the second under a condition',
    }));
}

/**
 * Reports inputs that nothing reads, and signals and memories that have no effect. If any bit or field of a signal is
 * used, the whole signal counts as used.
 */

import { isKept } from '../../ir/core/declaration.js';
import { SignalSet } from '../../ir/core/signal-table.js';
import { covers, type Finding } from '../../ir/lints/reporter.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { postOrder } from '../../ir/support/walk.js';
import { Liveness, type Source } from '../analysis/liveness.js';
import { declarationsAmong, declaredName } from './declared.js';

/** Flattening puts the path of instances before a name. */
const underscored = /(^|\.)_/;

function isUnusedOnPurpose({ name, attributes }: RtlSignal | Memory): boolean {
  return underscored.test(name) || isKept(attributes);
}

/** A function that tells whether a statement or cell reads a signal. An expression that was built and dropped does not count. */
function readTest(netlist: RtlNetlist): (signal: RtlSignal) => boolean {
  const seen = new SignalSet(netlist);
  const read = new SignalSet(netlist);
  const resultsOf = (signal: RtlSignal): RtlSignal[] => {
    const results: RtlSignal[] = [];
    for (const reader of signal.endpoints) {
      if (reader.kind === 'operator') results.push(reader.result);
      else read.add(signal);
    }
    return read.has(signal) ? [] : results;
  };
  const note = (signal: RtlSignal): void => {
    if (read.has(signal) || resultsOf(signal).some((result) => read.has(result))) read.add(signal);
  };
  return (signal) => {
    postOrder([signal], resultsOf, note, seen);
    return read.has(signal);
  };
}

export function unusedInputs(netlist: RtlNetlist): Finding[] {
  const isRead = readTest(netlist);
  return declarationsAmong(netlist.ports.filter(({ direction }) => direction === 'input'))
    .filter((leaves) => !leaves.some((leaf) => isUnusedOnPurpose(leaf) || isRead(leaf)))
    .map(([input]) => ({
      code: 'unused-input',
      subjects: [input],
      message: `the input \`${declaredName(input)}\` of \`${netlist.name}\` is never read`,
      spans: spanAt(input.location, 'declared here'),
      help: 'remove it, or start its name with an underscore if that is meant',
    }));
}

/** What feeds something that is unused on purpose is not reported either. */
function mayBeUnused(owner: RtlSignal | Memory): boolean {
  return (
    isUnusedOnPurpose(owner) || owner.lints?.findLast((setting) => covers(setting, 'unused-signal'))?.level === 'allow'
  );
}

/** All that can reach a port, an instance, an assertion or something that is allowed to be unused. */
export function findUsed(netlist: RtlNetlist): Liveness {
  const used = new Liveness(netlist);
  const roots: Source[] = netlist.signals.filter(
    (signal) => !signal.operator && (signal.direction || mayBeUnused(signal)),
  );
  for (const memory of netlist.memories) if (mayBeUnused(memory)) roots.push(used.of(memory));
  for (const cell of netlist.cells) {
    switch (cell.kind) {
      case 'instance':
      case 'assertion':
        roots.push(used.of(cell));
        break;
      case 'fallback':
        used.add(cell.target, used.of(cell));
        break;
      case 'flipflop':
        used.add(cell.output.next, cell.output);
        break;
      case 'read':
      case 'write':
      case 'tristate':
        break;
      default:
        unhandled(cell);
    }
  }
  used.reach(roots);
  return used;
}

export function unusedSignals(netlist: RtlNetlist): Finding[] {
  const used = findUsed(netlist);
  const isRead = readTest(netlist);
  const finding = (owner: RtlSignal | Memory, what: string, read: boolean): Finding => ({
    code: 'unused-signal',
    subjects: [owner],
    message: `${what} is ${read ? 'read only by logic that has no effect' : 'never read'}`,
    spans: spanAt(owner.location, 'declared here'),
    help: 'remove it, or start its name with an underscore if that is meant',
  });
  const memories = netlist.memories
    .filter(
      (memory) =>
        !isUnusedOnPurpose(memory) && memory.type.width > 0 && !memory.readPorts.some(({ data }) => used.has(data)),
    )
    .map((memory) => finding(memory, `the memory \`${memory.name}\``, memory.readPorts.length > 0));
  // The readers of a label read its value directly, so there is no telling whether the source used the name.
  const signals = declarationsAmong(netlist.signals)
    .filter((leaves) => !leaves.some((leaf) => used.has(leaf) || leaf.declaration.label))
    .map((leaves) => {
      const [first] = leaves;
      return finding(
        first,
        `the ${first.isRegister() ? 'register' : 'wire'} \`${declaredName(first)}\``,
        leaves.some(isRead),
      );
    });
  return [...signals, ...memories];
}

/** Reports inputs that nothing reads, and signals and memories that have no effect. Using a part is using the whole. */
import { appendTo } from '../../ir/collections.js';
import { spanAt } from '../../ir/diagnostics.js';
import { covers, type Finding } from '../../ir/lints.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { forEachRead, forEachWrite } from '../../ir/nodes.js';
import { isKept, type RtlSignal } from '../../ir/signal.js';
import { postOrder } from '../../ir/walk.js';
import { assignmentJunctions, sourcesIn, type Vertex } from '../analysis/dependencies.js';
import { declarationsAmong, declaredName } from './declared.js';

/** Flattening puts the path of instances before a name. */
const underscored = /(^|\.)_/;

function isMeant({ name, attributes }: RtlSignal | Memory): boolean {
  return underscored.test(name) || isKept(attributes);
}

/** A function that tells whether a statement or cell reads a signal. An expression that was built and dropped does not count. */
function readTest(): (signal: RtlSignal) => boolean {
  const [seen, read] = [new Set<RtlSignal>(), new Set<RtlSignal>()];
  const isReadDirectly = ({ endpoints }: RtlSignal): boolean => endpoints.some(({ kind }) => kind !== 'operator');
  const resultsOf = (signal: RtlSignal): RtlSignal[] =>
    isReadDirectly(signal) ? [] : signal.endpoints.flatMap((node) => (node.kind === 'operator' ? [node.result] : []));
  const note = (signal: RtlSignal): void => {
    if (isReadDirectly(signal) || resultsOf(signal).some((result) => read.has(result))) read.add(signal);
  };
  return (signal) => {
    postOrder([signal], resultsOf, note, seen);
    return read.has(signal);
  };
}

export function unusedInputs(netlist: RtlNetlist): Finding[] {
  const isRead = readTest();
  return declarationsAmong(netlist.ports.filter(({ direction }) => direction === 'input'))
    .filter((leaves) => !leaves.some((leaf) => isMeant(leaf) || isRead(leaf)))
    .map(([input]) => ({
      code: 'unused-input',
      subjects: [input],
      message: `the input \`${declaredName(input)}\` of \`${netlist.name}\` is never read`,
      spans: spanAt(input.location, 'declared here'),
      help: 'remove it, or start its name with an underscore if that is meant',
    }));
}

/** What feeds something that is unused on purpose is not reported either. */
function isExcused(owner: RtlSignal | Memory): boolean {
  return isMeant(owner) || owner.lints?.findLast((setting) => covers(setting, 'unused-signal'))?.level === 'allow';
}

/** All that can reach a port, an instance, an assertion or something that is excused. */
function findUsed(netlist: RtlNetlist): Set<Vertex> {
  const junctions = assignmentJunctions(netlist.statements);
  const roots: Vertex[] = netlist.signals.filter(
    (signal) => !signal.operator && (signal.direction || isExcused(signal)),
  );
  const contents = new Map(
    netlist.memories.map((memory): [Memory, { sources: Vertex[] }] => [memory, { sources: [] }]),
  );
  for (const [memory, stored] of contents) if (isExcused(memory)) roots.push(stored);
  for (const cell of netlist.cells) {
    const sources: Vertex[] = [];
    const junction = { sources };
    forEachRead(cell, (signal) => sources.push(signal));
    forEachWrite(cell, (signal) => appendTo(junctions, signal, junction));
    if (cell.kind === 'instance' || cell.kind === 'assertion') roots.push(junction);
    else if (cell.kind === 'fallback') appendTo(junctions, cell.target, junction);
    else if (cell.kind === 'flipflop') appendTo(junctions, cell.output.next, cell.output);
    else if (cell.kind === 'write') contents.get(cell.memory)?.sources.push(junction);
    else if (cell.kind === 'read') sources.push(contents.get(cell.memory) ?? junction);
  }
  const used = new Set<Vertex>();
  postOrder(roots, sourcesIn(junctions), () => {}, used);
  return used;
}

export function unusedSignals(netlist: RtlNetlist): Finding[] {
  const used = findUsed(netlist);
  const isRead = readTest();
  const finding = (owner: RtlSignal | Memory, what: string, read: boolean): Finding => ({
    code: 'unused-signal',
    subjects: [owner],
    message: `${what} is ${read ? 'read only by logic that has no effect' : 'never read'}`,
    spans: spanAt(owner.location, 'declared here'),
    help: 'remove it, or start its name with an underscore if that is meant',
  });
  const memories = netlist.memories
    .filter(
      (memory) => !isMeant(memory) && memory.type.width > 0 && !memory.readPorts.some(({ data }) => used.has(data)),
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

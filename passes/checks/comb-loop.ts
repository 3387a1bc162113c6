/** Reports bits that depend on themselves with no register or latch on the way. */

import { SignalTable } from '../../ir/core/signal-table.js';
import type { Finding } from '../../ir/lints/reporter.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { type Successors, stronglyConnected } from '../../ir/support/walk.js';
import {
  combinationalSources,
  isCyclic,
  isReadElsewhere,
  type Reach,
  type Sources,
  type Vertex,
} from '../analysis/dependencies.js';
import { perDesign, perModule, portSummaries } from '../analysis/summaries.js';
import { definePass, type Pass, type PassContext } from '../pass.js';
import { type Bit, BitGraph, everyBit } from './bit-graph.js';
import { type BitNames, namedReaderOf, nameOfBit } from './bit-names.js';

const membersShown = 10;

/** Bits are followed into instances on demand, which recurses. A deeper hierarchy is summarised from its leaves up. */
const lazyLevels = 64;

/** A declared signal on a loop, and where it gets its value. */
interface LoopMember {
  readonly signal: RtlSignal;
  readonly name: string;
  /** Whether `name` is a name, and not only a description. */
  readonly named: boolean;
  readonly location: SourceLocation | undefined;
  readonly instance: string | undefined;
}

/** A function that gives the graph of any module of a design. */
const graphsIn = perDesign(() => {
  const graphs = new Map<RtlNetlist, BitGraph>();
  const reach: Reach = portSummaries((module) => graphOf(module).words);
  const graphOf = (module: RtlNetlist): BitGraph => {
    let graph = graphs.get(module);
    if (!graph) {
      const all = combinationalSources(module, reach);
      // A latch holds state: a ring of latches on opposite phases is no loop.
      const words: Sources = (vertex) => (vertex instanceof RtlSignal && vertex.latch ? [] : all(vertex));
      graph = new BitGraph(words, childGraph);
      graphs.set(module, graph);
    }
    return graph;
  };
  const heightOf = perModule((module): number =>
    module.instances.reduce((height, instance) => Math.max(height, heightOf(instance.module) + 1), 0),
  );
  const summarized = perModule((module): BitGraph => {
    const graph = graphOf(module);
    for (const port of module.ports) for (const bit of graph.bitsOf(port)) graph.inputsBehind(bit);
    return graph;
  });
  const childGraph = (module: RtlNetlist): BitGraph => (heightOf(module) > lazyLevels ? summarized : graphOf)(module);
  return graphOf;
});

const isDeclared = (vertex: Vertex): vertex is RtlSignal => vertex instanceof RtlSignal && !vertex.operator;

/** A shortest cycle through `start`, in which each bit is followed by its source. */
function cycleThrough(start: Bit, sourcesOf: Successors<Bit>): Bit[] {
  const readers = new Map<Bit, Bit>(sourcesOf(start).map((source) => [source, start]));
  for (const bit of readers.keys()) {
    if (readers.has(start)) break;
    for (const source of sourcesOf(bit)) if (!readers.has(source)) readers.set(source, bit);
  }
  const cycle: Bit[] = [];
  for (let bit = readers.get(start); bit && bit !== start; bit = readers.get(bit)) cycle.push(bit);
  return [start, ...cycle.reverse()];
}

/** A loop among the bits of a word-level cycle, if it holds one. It starts at the signal that was declared first. */
function loopWithin(component: readonly Vertex[], graph: BitGraph): Bit[] | undefined {
  const members = new Set(component);
  const sourcesOf = (bit: Bit): Bit[] => graph.sourcesOf(bit).filter(({ vertex }) => members.has(vertex));
  const bits = component
    .filter(isDeclared)
    .sort((left, right) => left.id - right.id)
    .flatMap((signal) => graph.bitsOf(signal));
  const cyclic = new Set(stronglyConnected(bits, sourcesOf).flatMap((each) => (isCyclic(each, sourcesOf) ? each : [])));
  const start = bits.find((bit) => cyclic.has(bit));
  return start && cycleThrough(start, sourcesOf);
}

/** For a loop on which no declared signal has a name, takes the name of a wire that copies or reads the loop. */
function withNearbyName(last: LoopMember, loop: readonly Bit[], names: BitNames | undefined): LoopMember {
  for (const { vertex, position } of loop) {
    const name = vertex instanceof RtlSignal && names?.of(vertex, position);
    if (name) return { ...last, name };
  }
  const reader = namedReaderOf(last.signal);
  return reader ? { ...last, name: `the logic in front of ${reader}` } : last;
}

function membersOf(loop: readonly Bit[], names: BitNames | undefined): LoopMember[] {
  const members = loop.flatMap(({ vertex: signal, position }, at): LoopMember[] => {
    if (!isDeclared(signal) || position === everyBit) return [];
    const driver = loop[(at + 1) % loop.length].vertex;
    const origin = driver instanceof RtlSignal ? undefined : driver.origin;
    const location = (origin && 'location' in origin ? origin.location : undefined) ?? signal.location;
    const name = nameOfBit(signal, position) ?? names?.of(signal, position);
    return [
      {
        signal,
        name: name ?? signal.toString(),
        named: name !== undefined,
        location,
        instance: origin?.kind === 'instance' ? origin.name : undefined,
      },
    ];
  });
  // A bit of a vector and the piece that it comes from are one bit to the author.
  const distinct = members.filter(({ name, named }, at) => name !== members[(at + 1) % members.length].name || !named);
  const informative = distinct.filter(({ named, instance }) => named || instance);
  if (informative.some(({ named }) => named)) return informative;
  const last = members.findLast(({ named }) => named);
  if (last) return [...informative, last];
  const [first, ...others] = informative.length > 0 ? informative : members.slice(-1);
  return [withNearbyName(first, loop, names), ...others];
}

function loopFinding(members: readonly LoopMember[]): Finding {
  const shown = members.slice(0, membersShown);
  const names = [
    ...shown.map(({ name }) => name),
    ...(members.length > shown.length ? [`${members.length - shown.length} more`] : []),
  ];
  const [first, ...others] = names;
  return {
    code: 'comb-loop',
    subjects: members.map(({ signal }) => signal),
    message: `${first} depends on itself${others.length > 0 ? `: ${[...names, first].join(' <- ')}` : ''}`,
    spans: shown.flatMap(({ name, location, instance }, at) => {
      const through = instance === undefined ? '' : ` through the instance \`${instance}\``;
      return spanAt(location, `${name} depends on ${members[(at + 1) % members.length].name}${through}`);
    }),
    help: 'break the loop with a register',
  };
}

/** Every cycle passes a wire that logic reads. Registers and inputs have nothing before them. */
function mayBeOnLoop(signal: RtlSignal): boolean {
  if (signal.operator || signal.isRegister() || signal.direction === 'input') return false;
  return signal.register ? isReadElsewhere(signal) : signal.bus || signal.readers !== undefined;
}

function run(netlist: RtlNetlist, context: PassContext, names: BitNames | undefined): boolean {
  netlist.flush();
  const wires = netlist.signals.filter(mayBeOnLoop);
  if (wires.length === 0) return false;
  const graph = graphsIn(context.design)(netlist);
  // Every loop of bits lies within a cycle of whole signals, and most designs have none of those.
  for (const component of stronglyConnected<Vertex>(wires, graph.words, new SignalTable(netlist))) {
    const loop = isCyclic(component, graph.words) && loopWithin(component, graph);
    if (loop) context.report(loopFinding(membersOf(loop, names)));
  }
  return false;
}

/** The check, with the names that each module had for its bits as it was written. */
export function loopCheck(names: ReadonlyMap<RtlNetlist, BitNames>): Pass {
  return definePass({
    name: 'check-loops',
    description: 'Reports combinational loops, bit by bit and across modules',
    run: (netlist, context) => run(netlist, context, names.get(netlist)),
  });
}

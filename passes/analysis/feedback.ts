/**
 * Keeps processes from forming a cycle across modules. Take two state machines that exchange `valid` and `ready`. Their
 * signals form no loop. But if each machine is one process, the two processes wake each other for ever in an
 * event-driven simulator.
 *
 * A port is *looped* if such a cycle could pass through it. Targets that depend on different looped inputs are kept in
 * different processes, so the processes add no path from those inputs. For all other inputs, a parent module assumes
 * the worst case: that all wires that could share a process do share one.
 */
import type { Instance } from '../../ir/core/cells.js';
import { targetsOf } from '../../ir/core/statements.js';
import type { Design } from '../../ir/design/design.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { stronglyConnected } from '../../ir/support/walk.js';
import {
  combinationalSources,
  isCyclic,
  isReadable,
  isReadElsewhere,
  type Junction,
  type Reach,
  type Sources,
  type Vertex,
} from './dependencies.js';
import { perDesign, perModule, portSummaries } from './summaries.js';

interface Feedback {
  /** The paths through a module, however its statements end up in processes. */
  readonly reach: Reach;
  /** A module's looped ports, in the form of a {@link Reach}. */
  looped(module: RtlNetlist): bigint;
}

/** The graph of a module in which all wires that could share a process do. */
function asOneProcess(module: RtlNetlist, sourcesOf: Sources): Sources {
  const choices = module.statements
    .flatMap((statement) => (statement.kind === 'process' ? statement.body : statement))
    .filter(({ kind }) => kind !== 'assign');
  const wires = [...targetsOf(choices)].filter((target) => !target.register || isReadElsewhere(target));
  const members = new Set<Vertex>(wires);
  const process: Junction[] = [{ sources: wires.flatMap((wire) => sourcesOf(wire)) }];
  return (vertex) => (members.has(vertex) ? process : sourcesOf(vertex));
}

/** Adds the looped ports of a module's children, given its own. */
function addLoopedPorts(parent: RtlNetlist, worst: Reach, looped: Set<Vertex>): void {
  const inside = combinationalSources(parent, worst);
  const outside: Junction = { sources: parent.ports.filter((port) => port.direction !== 'input' && looped.has(port)) };
  const entrances = new Set<Vertex>(parent.ports.filter((port) => isReadable(port) && looped.has(port)));
  const sourcesOf: Sources = (vertex) => (entrances.has(vertex) ? [outside, ...inside(vertex)] : inside(vertex));
  const outputsOf = (instance: Instance): RtlSignal[] =>
    instance.connections.flatMap(({ port, signal }) => (port.direction === 'input' ? [] : signal));
  const cycles = new Map<Vertex, unknown>();
  for (const component of stronglyConnected<Vertex>(parent.instances.flatMap(outputsOf), sourcesOf)) {
    if (isCyclic(component, sourcesOf)) for (const vertex of component) cycles.set(vertex, component);
  }
  for (const instance of parent.instances) {
    const through = new Set(outputsOf(instance).map((signal) => cycles.get(signal)));
    for (const { port, signal } of instance.connections) {
      if (cycles.has(signal) && through.has(cycles.get(signal))) looped.add(port);
    }
  }
}

export const feedbackIn = perDesign((design: Design): Feedback => {
  const worst: Reach = portSummaries((module) => asOneProcess(module, combinationalSources(module, worst)));
  const ports = new Set<Vertex>();
  for (const parent of design.modules.toReversed())
    if (parent.instances.length > 0) addLoopedPorts(parent, worst, ports);
  const looped = perModule((module) =>
    module.ports.reduce((all, port, at) => (ports.has(port) ? all | (1n << BigInt(at)) : all), 0n),
  );
  const least = portSummaries((module) => combinationalSources(module, reach));
  const reach: Reach = (module, port) => {
    const apart = looped(module);
    return apart === 0n ? worst(module, port) : (worst(module, port) & ~apart) | least(module, port);
  };
  return { reach, looped };
});

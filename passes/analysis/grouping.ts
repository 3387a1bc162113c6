/**
 * Decides which targets can share a combinational process. A process wakes on every signal that it reads. So each of
 * its targets seems to depend on the inputs of all the others, and these extra paths must not form a cycle.
 */
import { Graph } from '@dagrejs/graphlib';
import type { Design } from '../../ir/design/design.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { groupBy } from '../../ir/support/collections.js';
import { stronglyConnected } from '../../ir/support/walk.js';
import { combinationalSources, isCyclic, type Junction, type Sources, type Vertex } from './dependencies.js';
import { feedbackIn } from './feedback.js';
import { portsBehind } from './summaries.js';

/** Vertices that are candidates for one process. The group is itself a vertex, which stands for that process. */
interface Group<T extends Vertex> extends Junction {
  readonly members: readonly T[];
}

/** The graph among some vertices, with an edge from each to what is computed from it. Its ids come from `idOf`. */
function processGraph(vertices: readonly Vertex[], sourcesOf: Sources, idOf: (vertex: Vertex) => string): Graph {
  const graph = new Graph();
  for (const vertex of vertices) graph.setNode(idOf(vertex));
  for (const vertex of vertices) {
    for (const source of sourcesOf(vertex)) {
      const [from, to] = [idOf(source), idOf(vertex)];
      if (from !== to && graph.hasNode(from)) graph.setEdge(from, to);
    }
  }
  return graph;
}

/**
 * Splits groups that feed each other, by visiting the graph in topological order. A member is ready once all its
 * sources have been visited, and a group is visited once all its members are ready. If no progress is possible, the
 * ready members of one group are split off as a new group.
 */
function untangle<T extends Vertex>(groups: readonly Group<T>[], graph: Graph, idOf: (member: T) => string): T[][] {
  interface Queue {
    ready: T[];
    missing: number;
  }
  const places = new Map<string, { readonly member: T; readonly queue: Queue }>();
  for (const { members } of groups) {
    const queue: Queue = { ready: [], missing: members.length };
    for (const member of members) places.set(idOf(member), { member, queue });
  }
  const result: T[][] = [];
  const runnable: string[] = [];
  const stalled: Queue[] = [];
  const release = (queue: Queue): void => {
    if (queue.ready.length > 0) result.push(queue.ready);
    for (const member of queue.ready) runnable.push(idOf(member));
    queue.ready = [];
  };
  const arrive = (id: string): void => {
    const place = places.get(id);
    if (!place) runnable.push(id);
    else {
      if (place.queue.ready.push(place.member) === 1) stalled.push(place.queue);
      if (--place.queue.missing === 0) release(place.queue);
    }
  };
  const awaited = new Map(graph.nodes().map((id) => [id, graph.predecessors(id)?.length ?? 0]));
  const run = (): void => {
    for (let id = runnable.pop(); id !== undefined; id = runnable.pop()) {
      for (const successor of graph.successors(id) ?? []) {
        const left = (awaited.get(successor) ?? 0) - 1;
        awaited.set(successor, left);
        if (left === 0) arrive(successor);
      }
    }
  };
  for (const [id, count] of awaited) if (count === 0) arrive(id);
  run();
  for (const queue of stalled) {
    release(queue);
    run();
  }
  return result;
}

/** Splits the candidates as little as it can, so that making each group one vertex adds no cycle to the graph. */
function withoutNewCycles<T extends Vertex>(
  candidates: readonly (readonly T[])[],
  sourcesOf: Sources,
): (readonly T[])[] {
  // A cycle that is there already counts as one vertex, and its members join no group.
  const ranks = new Map<Vertex, number>();
  const components = stronglyConnected<Vertex>(candidates.flat(), sourcesOf);
  for (const [rank, component] of components.entries()) for (const vertex of component) ranks.set(vertex, rank);
  const idOf = (vertex: Vertex): string => String(ranks.get(vertex));
  const isFree = (member: T): boolean => !isCyclic(components[ranks.get(member) ?? 0], sourcesOf);

  const groups = new Map<Vertex, Group<T>>();
  for (const candidate of candidates) {
    const members = candidate.filter(isFree);
    const group = { members, sources: members.flatMap((member) => sourcesOf(member)) };
    for (const vertex of [group, ...members]) groups.set(vertex, group);
  }
  const contracted: Sources = (vertex) => sourcesOf(vertex).map((source) => groups.get(source) ?? source);
  return stronglyConnected<Vertex>(groups.values(), contracted).flatMap((component) => {
    const tangled = component.flatMap((vertex) => groups.get(vertex) ?? []);
    if (tangled.length === 0 || !isCyclic(component, contracted)) return tangled.map(({ members }) => members);
    const vertices = component.flatMap((vertex): readonly Vertex[] => groups.get(vertex)?.members ?? [vertex]);
    return untangle(tangled, processGraph(vertices, sourcesOf, idOf), idOf);
  });
}

/** The graph that {@link compatibleGroups} needs, or that a graph for it is derived from. */
export function groupingSources(netlist: RtlNetlist, design: Design): Sources {
  return combinationalSources(netlist, feedbackIn(design).reach);
}

/**
 * Splits each candidate into groups that can be one process: none reads its own outputs, and no cycle arises that the
 * signals do not have. Members keep their order. Those that have to stay alone are left out.
 */
export function compatibleGroups<T extends Vertex>(
  candidates: readonly (readonly T[])[],
  sourcesOf: Sources,
  netlist: RtlNetlist,
  design: Design,
): T[][] {
  const looped = feedbackIn(design).looped(netlist);
  const behind = portsBehind(netlist, sourcesOf);
  const loopedBehind = (member: T): string => (behind([member]) & looped).toString(32);
  const alike = looped === 0n ? candidates : candidates.flatMap((members) => groupBy(members, loopedBehind));
  const groups = new Map<T, unknown>();
  for (const group of withoutNewCycles(alike, sourcesOf)) for (const member of group) groups.set(member, group);
  return groupBy(candidates.flat(), (member) => groups.get(member) ?? member).filter(({ length }) => length > 1);
}

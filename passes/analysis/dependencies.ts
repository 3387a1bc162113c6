/**
 * The dependency graph of a module: what each signal is computed from. It tracks whole signals and not single bits, and
 * its size is linear in the size of the module.
 */

import type { Cell, Connection, Instance } from '../../ir/core/cells.js';
import { SignalTable } from '../../ir/core/signal-table.js';
import type { Assignment, Statement } from '../../ir/core/statements.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { type Successors, stronglyConnected } from '../../ir/support/walk.js';

/** A vertex that is not a signal: an assignment, the decision to take an arm, or a path through a cell. */
export interface Junction {
  readonly sources: readonly Vertex[];
  readonly origin?: Statement | Cell;
  /** For a path through an instance, the port at which the path leaves the instance. */
  readonly connection?: Connection;
}

export type Vertex = RtlSignal | Junction;
export type Sources = Successors<Vertex>;

/** The ports that a port of a module follows without a clock edge: bit `i` stands for `module.ports[i]`. */
export type Reach = (module: RtlNetlist, port: RtlSignal) => bigint;

const none: readonly Vertex[] = [];

/**
 * Visits each assignment with the path that leads to it. `extend` adds one test to a path. An arm of an `if` depends on
 * no later condition.
 */
export function forEachPath<P>(
  body: readonly Statement[],
  path: P,
  extend: (path: P, test: RtlSignal, origin: Statement) => P,
  visit: (assignment: Assignment, path: P) => void,
): void {
  for (const origin of body) {
    switch (origin.kind) {
      case 'assign':
        visit(origin, path);
        break;
      case 'process':
        forEachPath(origin.body, path, extend, visit);
        break;
      case 'switch': {
        const decided = extend(path, origin.subject, origin);
        for (const each of origin.cases) forEachPath(each.body, decided, extend, visit);
        forEachPath(origin.otherwise, decided, extend, visit);
        break;
      }
      case 'if': {
        let decided = path;
        for (const branch of origin.branches) {
          decided = extend(decided, branch.condition, origin);
          forEachPath(branch.body, decided, extend, visit);
        }
        forEachPath(origin.otherwise, decided, extend, visit);
        break;
      }
      default:
        unhandled(origin);
    }
  }
}

/** For each wire, a junction for each assignment to it. */
function assignmentJunctions(netlist: RtlNetlist): SignalTable<Vertex[]> {
  const junctions = new SignalTable<Vertex[]>(netlist);
  forEachPath(
    netlist.statements,
    none,
    (path, test, origin) => [{ origin, sources: [test, ...path] }],
    (origin, path) => {
      const { target, value, index } = origin;
      appendTo(junctions, target, { origin, sources: index ? [value, index, ...path] : [value, ...path] });
    },
  );
  return junctions;
}

/** Whether a module can see a value from outside on this port. */
export function isReadable(port: RtlSignal): boolean {
  return port.direction === 'input' || port.bus;
}

/** The positions of the ones in a number. */
export function onesIn(bits: bigint): number[] {
  const digits = bits.toString(2);
  const positions: number[] = [];
  for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1)) positions.push(digits.length - 1 - at);
  return positions;
}

function addInstance(junctions: SignalTable<Vertex[]>, origin: Instance, reach: Reach): void {
  const { module, connections } = origin;
  const outside = new Map(connections.map(({ port, signal }) => [port, signal]));
  // Outputs that follow the same inputs share one list of them.
  const fans = new Map<string, Junction>();
  for (const connection of connections) {
    const inputs = connection.port.direction === 'input' ? 0n : reach(module, connection.port);
    if (inputs === 0n) continue;
    const key = inputs.toString(32);
    const fan = fans.get(key) ?? { sources: onesIn(inputs).flatMap((at) => outside.get(module.ports[at]) ?? []) };
    fans.set(key, fan);
    appendTo(junctions, connection.signal, { origin, connection, sources: [fan] });
  }
}

/** The paths that pass no clock edge. A `nopVal` counts as read. */
export function combinationalSources(netlist: RtlNetlist, reach: Reach): Sources {
  const junctions = assignmentJunctions(netlist);
  for (const origin of netlist.cells) {
    switch (origin.kind) {
      case 'instance':
        addInstance(junctions, origin, reach);
        break;
      case 'fallback':
        appendTo(junctions, origin.target, { origin, sources: [origin.value] });
        break;
      case 'tristate':
        appendTo(junctions, origin.target, { origin, sources: [origin.value, origin.enable] });
        break;
      case 'read':
        if (!origin.timing) appendTo(junctions, origin.data, { origin, sources: [origin.address] });
        break;
      case 'flipflop':
      case 'write':
      case 'assertion':
        break;
      default:
        unhandled(origin);
    }
  }
  return (vertex) => {
    if (!(vertex instanceof RtlSignal)) return vertex.sources;
    return vertex.operator ? vertex.operator.operands : (junctions.get(vertex) ?? none);
  };
}

/** Whether a strongly connected component holds a cycle. */
export function isCyclic<T>(component: readonly T[], sourcesOf: Successors<T>): boolean {
  return component.length > 1 || sourcesOf(component[0]).includes(component[0]);
}

/** A function that gives the union of the `seed`s of all that some vertices depend on, themselves included. */
export function seedsBehind<T>(sourcesOf: Successors<T>, seed: (vertex: T) => bigint): (roots: readonly T[]) => bigint {
  const known = new Map<T, bigint>();
  const unknownAmong = (vertices: readonly T[]): T[] => vertices.filter((vertex) => !known.has(vertex));
  const union = (vertices: readonly T[]): bigint => vertices.reduce((all, each) => all | (known.get(each) ?? 0n), 0n);
  return (roots) => {
    for (const component of stronglyConnected(unknownAmong(roots), (vertex) => unknownAmong(sourcesOf(vertex)))) {
      const seeds = component.reduce((all, vertex) => all | seed(vertex) | union(sourcesOf(vertex)), 0n);
      for (const vertex of component) known.set(vertex, seeds);
    }
    return union(roots);
  };
}

/** Whether anything but a register's own data input reads its `next`. */
export function isReadElsewhere(next: RtlSignal): boolean {
  return next.endpoints.some((reader) => {
    if (reader.kind !== 'flipflop' || reader.output !== next.register) return true;
    return [reader.clocking.clock, ...reader.clocking.resets].some(({ signal }) => signal === next);
  });
}

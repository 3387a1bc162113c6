/**
 * A whole design as one graph, with separate nodes for each instance of a module. Plain wiring is followed bit by bit.
 * Logic is followed only as whole signals.
 */
import { mask } from '../../ir/core/bits.js';
import type { Clock, Connection, Instance } from '../../ir/core/cells.js';
import { clockOf } from '../../ir/core/cells.js';
import { forEachWrite } from '../../ir/core/nodes.js';
import { type Assignment, isWhole } from '../../ir/core/statements.js';
import { alwaysAssigned } from '../../ir/logic/coverage.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { postOrder } from '../../ir/support/walk.js';
import { combinationalSources, type Sources, type Vertex } from '../analysis/dependencies.js';
import { perModule } from '../analysis/summaries.js';

/** Wiring of more runs than this counts as logic, so that a vector that grows bit by bit stays linear. */
const runsAtMost = 256;

/** In front of one register, this many multiplexers are searched for resets and clears. More count as logic. */
const choicesAtMost = 32;

/** What all instances of a module share. */
interface Layout {
  readonly sourcesOf: Sources;
  /** The clock of each register and of the data of each synchronous read port. */
  readonly clocks: ReadonlyMap<Vertex, Clock>;
  readonly fromInstances: ReadonlyMap<Vertex, readonly (readonly [Instance, Connection])[]>;
  readonly assigned: ReadonlyMap<RtlSignal, bigint>;
}

/** The top module or one instance, at its place in the hierarchy. */
export interface Scope {
  readonly module: RtlNetlist;
  readonly parent?: Scope;
  readonly instance?: Instance;
  readonly outside: ReadonlyMap<Vertex, Connection>;
  readonly children: Map<Instance, Scope>;
  readonly nodes: Map<Vertex, ScopedNode>;
}

/** A vertex of a module's graph, in one scope. There is only one object for each such pair. */
export interface ScopedNode {
  readonly scope: Scope;
  readonly vertex: Vertex;
}

/** Neighbouring bits of a node. */
export interface Run {
  readonly node: ScopedNode;
  readonly offset: number;
  readonly width: number;
}

function layoutOf(module: RtlNetlist): Layout {
  const clocks = new Map<Vertex, Clock>();
  const fromInstances = new Map<Vertex, [Instance, Connection][]>();
  for (const cell of module.cells) {
    const clock = clockOf(cell);
    if (clock) forEachWrite(cell, (signal) => clocks.set(signal, clock));
    if (cell.kind !== 'instance') continue;
    for (const each of cell.connections)
      if (each.port.direction !== 'input') appendTo(fromInstances, each.signal, [cell, each]);
  }
  const assigned = alwaysAssigned(module.statements);
  return { sourcesOf: combinationalSources(module, () => 0n), clocks, fromInstances, assigned };
}

export function nodeAt(scope: Scope, vertex: Vertex): ScopedNode {
  const node = scope.nodes.get(vertex) ?? { scope, vertex };
  scope.nodes.set(vertex, node);
  return node;
}

function wholeOf(node: ScopedNode): Run {
  return { node, offset: 0, width: node.vertex instanceof RtlSignal ? node.vertex.width : 1 };
}

function sameRuns(left: readonly Run[], right: readonly Run[]): boolean {
  const isSame = ({ node, offset, width }: Run, at: number): boolean =>
    node === right[at].node && offset === right[at].offset && width === right[at].width;
  return left.length === right.length && left.every(isSame);
}

function newScope(module: RtlNetlist, parent?: Scope, instance?: Instance): Scope {
  const outside = new Map(instance?.connections.map((each) => [each.port, each]));
  return { module, parent, instance, outside, children: new Map(), nodes: new Map() };
}

export class SignalGraph {
  /** The top first. */
  readonly scopes: Scope[];
  readonly #layoutOf = perModule(layoutOf);
  readonly #runs = new Map<ScopedNode, readonly Run[]>();
  readonly #seen = new Set<ScopedNode>();

  constructor(top: RtlNetlist) {
    this.scopes = [newScope(top)];
    for (const scope of this.scopes) {
      for (const instance of scope.module.instances) {
        if (instance.module.blackBox) continue;
        const child = newScope(instance.module, scope, instance);
        scope.children.set(instance, child);
        this.scopes.push(child);
      }
    }
  }

  /** The clock that a node changes on, if it is a register or the data of a synchronous read port. */
  clockOf({ scope, vertex }: ScopedNode): ScopedNode | undefined {
    const clock = this.#layoutOf(scope.module).clocks.get(vertex);
    return clock && nodeAt(scope, clock.signal);
  }

  /** The inputs of the black boxes that drive a node. */
  behindBlackBoxes({ scope, vertex }: ScopedNode): ScopedNode[] {
    return (this.#layoutOf(scope.module).fromInstances.get(vertex) ?? [])
      .flatMap(([{ module, connections }]) => (module.blackBox ? connections : []))
      .flatMap(({ port, signal }) => (port.direction === 'input' ? [nodeAt(scope, signal)] : []));
  }

  /**
   * The registers, inputs and logic whose bits a node copies, from its lowest bit up. For logic, that is the node
   * itself.
   */
  runsOf(start: ScopedNode): readonly Run[] {
    const copied = new Map<ScopedNode, Run[] | undefined>();
    const sourcesOf = (node: ScopedNode): ScopedNode[] => {
      copied.set(node, this.#copiedBy(node));
      return copied.get(node)?.map((run) => run.node) ?? [];
    };
    const finish = (node: ScopedNode): void => {
      const runs = copied.get(node)?.flatMap((run) => this.#resolved(run));
      this.#runs.set(node, runs && runs.length <= runsAtMost ? runs : [wholeOf(node)]);
    };
    if (!this.#seen.has(start)) postOrder([start], sourcesOf, finish, this.#seen);
    return this.#runs.get(start) ?? [];
  }

  /** What a node is computed from, with no clock edge between. It is for nodes that are more than plain wiring. */
  inputsOf(node: ScopedNode): Run[] {
    const { scope, vertex } = node;
    const { sourcesOf, fromInstances } = this.#layoutOf(scope.module);
    const inputs = sourcesOf(vertex).map((source) => nodeAt(scope, source));
    for (const [instance, { port }] of fromInstances.get(vertex) ?? []) {
      const child = scope.children.get(instance);
      if (child) inputs.push(nodeAt(child, port));
    }
    const outer = scope.outside.get(vertex);
    if (scope.parent && outer && outer.port.direction !== 'output') inputs.push(nodeAt(scope.parent, outer.signal));
    return inputs.flatMap((input) => this.runsOf(input));
  }

  /**
   * Sees through synchronous resets and clears that are written as logic: choices between one value and constants. It
   * returns the bits of that value, and adds what makes the choices to `controls`.
   */
  withoutReset(start: Run, controls: Set<ScopedNode>): readonly Run[] {
    let budget = choicesAtMost;
    const behind = (run: Run, chosenBy: ScopedNode[]): Run[] => {
      const { scope, vertex } = run.node;
      const choice = budget > 0 && vertex instanceof RtlSignal ? this.#choiceOf(scope, vertex) : undefined;
      if (!choice) return [run];
      budget--;
      const inner = choice.controls.map((control) => nodeAt(scope, control));
      const [first, ...others] = [...new Set(choice.values.filter(({ constant }) => !constant))].map((value) => {
        const node = nodeAt(scope, value);
        this.runsOf(node);
        return this.#resolved({ ...run, node }).flatMap((each) => behind(each, inner));
      });
      if (!first || !others.every((other) => sameRuns(first, other))) return [run];
      for (const control of inner) chosenBy.push(control);
      return first;
    };
    const chosenBy: ScopedNode[] = [];
    const runs = behind(start, chosenBy);
    for (const control of chosenBy) controls.add(control);
    return runs;
  }

  #choiceOf(scope: Scope, signal: RtlSignal): { values: readonly RtlSignal[]; controls: Vertex[] } | undefined {
    const { operator } = signal;
    if (operator?.op === 'mux') return { values: operator.operands.slice(1), controls: [operator.operands[0]] };
    const writes = this.#assignmentsTo(scope, signal);
    if (!writes?.every(([write]) => isWhole(write))) return undefined;
    return { values: writes.map(([{ value }]) => value), controls: writes.flatMap(([, path]) => path) };
  }

  /** The assignments to a wire, each with the decision that leads to it, if they give every bit on every path. */
  #assignmentsTo({ module }: Scope, wire: RtlSignal): (readonly [Assignment, readonly Vertex[]])[] | undefined {
    const { sourcesOf, assigned } = this.#layoutOf(module);
    if (assigned.get(wire) !== mask(wire.width)) return undefined;
    return sourcesOf(wire).flatMap((junction) =>
      'origin' in junction && junction.origin?.kind === 'assign'
        ? [[junction.origin, junction.sources.slice(1)] as const]
        : [],
    );
  }

  /** The bits behind a run. On a loop of wires, those that are not known yet stand for themselves. */
  #resolved({ node, offset, width }: Run): Run[] {
    const runs: Run[] = [];
    let start = 0;
    for (const run of this.#runs.get(node) ?? [wholeOf(node)]) {
      const [low, high] = [Math.max(offset, start), Math.min(offset + width, start + run.width)];
      if (low < high) runs.push({ node: run.node, offset: run.offset + low - start, width: high - low });
      start += run.width;
    }
    return runs;
  }

  /** One step back along plain wiring. */
  #copiedBy({ scope, vertex }: ScopedNode): Run[] | undefined {
    if (!(vertex instanceof RtlSignal) || vertex.bus) return undefined;
    const whole = (signal: RtlSignal, place = scope): Run => wholeOf(nodeAt(place, signal));
    const { operator, width } = vertex;
    if (operator) {
      const { op, operands, offset } = operator;
      if (op === 'concat') return operands.map((operand) => whole(operand)).reverse();
      return op === 'slice' || op === 'cast' ? [{ node: nodeAt(scope, operands[0]), offset, width }] : undefined;
    }
    if (vertex.direction === 'input') {
      const outer = scope.outside.get(vertex);
      return outer && [whole(outer.signal, scope.parent)];
    }
    const [driver] = this.#layoutOf(scope.module).fromInstances.get(vertex) ?? [];
    const child = driver && scope.children.get(driver[0]);
    if (child) return [whole(driver[1].port, child)];
    const writes = this.#assignmentsTo(scope, vertex);
    if (!writes?.every(([, path]) => path.length === 0)) return undefined;
    if (writes.reduce((total, [{ value }]) => total + value.width, 0) !== width) return undefined;
    return writes.toSorted(([left], [right]) => left.offset - right.offset).map(([{ value }]) => whole(value));
  }
}

/** A design as one graph across its instances, in which plain wiring is followed bit by bit and logic word by word. */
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

/** One place of a module in the hierarchy. */
export interface Scope {
  readonly module: RtlNetlist;
  readonly parent?: Scope;
  readonly instance?: Instance;
  readonly outside: ReadonlyMap<Vertex, Connection>;
  readonly children: Map<Instance, Scope>;
  readonly points: Map<Vertex, Point>;
}

/** A vertex in one place. Equal points are one object. */
export interface Point {
  readonly scope: Scope;
  readonly vertex: Vertex;
}

/** Neighbouring bits of a point. */
export interface Run {
  readonly point: Point;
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

export function pointAt(scope: Scope, vertex: Vertex): Point {
  const point = scope.points.get(vertex) ?? { scope, vertex };
  scope.points.set(vertex, point);
  return point;
}

function wholeOf(point: Point): Run {
  return { point, offset: 0, width: point.vertex instanceof RtlSignal ? point.vertex.width : 1 };
}

function sameRuns(left: readonly Run[], right: readonly Run[]): boolean {
  const isSame = ({ point, offset, width }: Run, at: number): boolean =>
    point === right[at].point && offset === right[at].offset && width === right[at].width;
  return left.length === right.length && left.every(isSame);
}

function newScope(module: RtlNetlist, parent?: Scope, instance?: Instance): Scope {
  const outside = new Map(instance?.connections.map((each) => [each.port, each]));
  return { module, parent, instance, outside, children: new Map(), points: new Map() };
}

export class Points {
  /** The top first. */
  readonly scopes: Scope[];
  readonly #layoutOf = perModule(layoutOf);
  readonly #runs = new Map<Point, readonly Run[]>();
  readonly #seen = new Set<Point>();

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

  /** The clock that a point changes on, if it is a register or the data of a synchronous read port. */
  clockOf({ scope, vertex }: Point): Point | undefined {
    const clock = this.#layoutOf(scope.module).clocks.get(vertex);
    return clock && pointAt(scope, clock.signal);
  }

  /** The inputs of the black boxes that drive a point. */
  behindBlackBoxes({ scope, vertex }: Point): Point[] {
    return (this.#layoutOf(scope.module).fromInstances.get(vertex) ?? [])
      .flatMap(([{ module, connections }]) => (module.blackBox ? connections : []))
      .flatMap(({ port, signal }) => (port.direction === 'input' ? [pointAt(scope, signal)] : []));
  }

  /** The registers, inputs and logic whose bits a point shows, from its lowest bit up. Logic shows itself. */
  runsOf(start: Point): readonly Run[] {
    const copied = new Map<Point, Run[] | undefined>();
    const sourcesOf = (point: Point): Point[] => {
      copied.set(point, this.#copiedBy(point));
      return copied.get(point)?.map((run) => run.point) ?? [];
    };
    const finish = (point: Point): void => {
      const runs = copied.get(point)?.flatMap((run) => this.#resolved(run));
      this.#runs.set(point, runs && runs.length <= runsAtMost ? runs : [wholeOf(point)]);
    };
    if (!this.#seen.has(start)) postOrder([start], sourcesOf, finish, this.#seen);
    return this.#runs.get(start) ?? [];
  }

  /** What a point that shows itself is computed from, with no clock edge between. */
  inputsOf(point: Point): Run[] {
    const { scope, vertex } = point;
    const { sourcesOf, fromInstances } = this.#layoutOf(scope.module);
    const inputs = sourcesOf(vertex).map((source) => pointAt(scope, source));
    for (const [instance, { port }] of fromInstances.get(vertex) ?? []) {
      const child = scope.children.get(instance);
      if (child) inputs.push(pointAt(child, port));
    }
    const outer = scope.outside.get(vertex);
    if (scope.parent && outer && outer.port.direction !== 'output') inputs.push(pointAt(scope.parent, outer.signal));
    return inputs.flatMap((input) => this.runsOf(input));
  }

  /**
   * Sees through synchronous resets and clears that are written as logic: choices between one value and constants. It
   * returns the bits of that value, and adds what makes the choices to `controls`.
   */
  withoutReset(start: Run, controls: Set<Point>): readonly Run[] {
    let budget = choicesAtMost;
    const behind = (run: Run, chosenBy: Point[]): Run[] => {
      const { scope, vertex } = run.point;
      const choice = budget > 0 && vertex instanceof RtlSignal ? this.#choiceOf(scope, vertex) : undefined;
      if (!choice) return [run];
      budget--;
      const inner = choice.controls.map((control) => pointAt(scope, control));
      const [first, ...others] = [...new Set(choice.values.filter(({ constant }) => !constant))].map((value) => {
        const point = pointAt(scope, value);
        this.runsOf(point);
        return this.#resolved({ ...run, point }).flatMap((each) => behind(each, inner));
      });
      if (!first || !others.every((other) => sameRuns(first, other))) return [run];
      for (const control of inner) chosenBy.push(control);
      return first;
    };
    const chosenBy: Point[] = [];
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
  #resolved({ point, offset, width }: Run): Run[] {
    const runs: Run[] = [];
    let start = 0;
    for (const run of this.#runs.get(point) ?? [wholeOf(point)]) {
      const [low, high] = [Math.max(offset, start), Math.min(offset + width, start + run.width)];
      if (low < high) runs.push({ point: run.point, offset: run.offset + low - start, width: high - low });
      start += run.width;
    }
    return runs;
  }

  /** One step back along plain wiring. */
  #copiedBy({ scope, vertex }: Point): Run[] | undefined {
    if (!(vertex instanceof RtlSignal) || vertex.bus) return undefined;
    const whole = (signal: RtlSignal, place = scope): Run => wholeOf(pointAt(place, signal));
    const { operator, width } = vertex;
    if (operator) {
      const { op, operands, offset } = operator;
      if (op === 'concat') return operands.map((operand) => whole(operand)).reverse();
      return op === 'slice' || op === 'cast' ? [{ point: pointAt(scope, operands[0]), offset, width }] : undefined;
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

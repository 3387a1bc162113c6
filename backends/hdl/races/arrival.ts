/**
 * Finds the late nets. A net is *late* if a simulator may update it some events after the inputs and registers on which
 * it depends. Logic that reads a late net can see new and old values together.
 */
import { stronglyConnected } from '../../../ir/support/walk.js';
import { netBehind, uncast } from '../build.js';
import type { Dialect } from '../dialect.js';
import type { Expression, HdlProcess, Net } from '../syntax.js';
import type { NetGraph } from './graph.js';

export class Arrival {
  readonly #late = new Set<Net>();
  readonly #places = new Map<Net, number>();

  constructor(
    readonly graph: NetGraph,
    readonly scheduling: Dialect['scheduling'],
    /** The nets that each latch process reads, once its logic has been moved into it. */
    readonly latchInputs: ReadonlyMap<HdlProcess, readonly Net[]>,
  ) {}

  readonly isLate = (net: Net): boolean => {
    const isLateItself = (member: Net): boolean => this.#follows(member)?.some((each) => this.#late.has(each)) ?? true;
    for (const component of stronglyConnected([net], (each) => this.#follows(each) ?? [], this.#places)) {
      if (component.some(isLateItself)) for (const member of component) this.#late.add(member);
    }
    return this.#late.has(net);
  };

  /** The nets that change at the same moment as `net`, or `undefined` if `net` is always late. */
  #follows(net: Net): readonly Net[] | undefined {
    const driver = this.graph.driverOf(net);
    const blocking = this.scheduling === 'blocking';
    switch (driver.kind) {
      case 'assignment':
        return blocking ? this.#passedOn([driver.assignment.value]) : undefined;
      case 'process':
        if (driver.process.kind === 'combinational') return undefined;
        // A non-blocking assignment waits until all logic has settled. A delta cycle does not.
        return blocking ? [] : (this.latchInputs.get(driver.process) ?? []);
      case 'parents':
        return this.#passedOn(driver.connections.flatMap(({ expressions }) => expressions));
      case 'child':
        return [driver.port];
      case 'bus':
      case 'black box':
        return undefined;
      case 'none':
        return [];
    }
  }

  /** The nets in the expressions, or `undefined` if evaluating these costs an event. In Verilog even a slice does. */
  #passedOn(expressions: readonly Expression[]): Net[] | undefined {
    const nets: Net[] = [];
    for (const expression of expressions.map(uncast)) {
      if (expression.kind === 'constant') continue;
      const net = this.scheduling === 'delta' || expression.kind === 'net' ? netBehind(expression) : undefined;
      if (!net) return undefined;
      nets.push(net);
    }
    return nets;
  }
}

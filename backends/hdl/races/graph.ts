/** Finds the driver of each net in a whole design, also across the ports of instances. */
import { appendTo } from '../../../ir/support/collections.js';
import { netBehind } from '../build.js';
import type { BusDriver, Continuous, Expression, HdlModule, HdlProcess, Net } from '../syntax.js';
import { netsWrittenBy, stepsOf } from './reads.js';

/** What one instance connects to an input port: one expression, or one for each bit from bit 0. */
export interface Connection {
  readonly module: HdlModule;
  readonly expressions: readonly Expression[];
}

export type Driver =
  | { readonly kind: 'assignment'; readonly module: HdlModule; readonly assignment: Continuous }
  | { readonly kind: 'process'; readonly module: HdlModule; readonly process: HdlProcess }
  | { readonly kind: 'bus'; readonly module: HdlModule; readonly drivers: readonly BusDriver[] }
  /** An input port, with a connection for each instance of its module. */
  | { readonly kind: 'parents'; readonly connections: Connection[] }
  | { readonly kind: 'child'; readonly port: Net }
  | { readonly kind: 'black box' }
  /** An input of the top, or a register that is never loaded. */
  | { readonly kind: 'none' };

export class NetGraph {
  readonly #drivers = new Map<Net, Driver>();

  constructor(modules: readonly HdlModule[]) {
    for (const module of modules) {
      for (const assignment of module.assignments) {
        this.#drivers.set(assignment.target, { kind: 'assignment', module, assignment });
      }
      for (const process of module.processes) {
        for (const net of netsWrittenBy(stepsOf(process))) this.#drivers.set(net, { kind: 'process', module, process });
      }
      this.#addInstances(module);
      const buses = new Map<Net, BusDriver[]>();
      for (const driver of module.busDrivers) appendTo(buses, driver.target, driver);
      for (const net of [...module.ports, ...module.nets]) {
        if (net.driver === 'bus') this.#drivers.set(net, { kind: 'bus', module, drivers: buses.get(net) ?? [] });
      }
    }
  }

  driverOf(net: Net): Driver {
    return this.#drivers.get(net) ?? { kind: 'none' };
  }

  #addInstances(module: HdlModule): void {
    for (const { module: child, bindings } of module.instances) {
      for (const { port, actual, bits = actual ? [actual] : [] } of bindings) {
        if (port.direction === 'input') {
          const known = this.driverOf(port);
          const connection = { module, expressions: bits };
          if (known.kind === 'parents') known.connections.push(connection);
          else this.#drivers.set(port, { kind: 'parents', connections: [connection] });
          continue;
        }
        const net = actual && netBehind(actual);
        if (net) this.#drivers.set(net, child.blackBox ? { kind: 'black box' } : { kind: 'child', port });
      }
    }
  }
}

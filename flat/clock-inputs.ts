/** Finds the inputs that clock a design, by tracing each clock back through wires, gates, dividers and instances. */

import { clockOf, type Instance } from '../ir/core/cells.js';
import { forEachOwnRead } from '../ir/core/nodes.js';
import type { RtlSignal } from '../ir/signal.js';
import { unhandled } from '../ir/support/exhaustive.js';
import { postOrder, stronglyConnected } from '../ir/support/walk.js';
import type { Probe, Scope } from './hierarchy.js';
import { forEachWireStatement, type Wires } from './wires.js';

export interface ClockInputs {
  /** The ports that are clocks, or that may be clocks, in declaration order. */
  readonly clocks: readonly RtlSignal[];
  /** The other ports that a clock depends on, such as the enable of a gate. */
  readonly gates: readonly RtlSignal[];
  /** Whether the design has a clocked cell or a latch at all. */
  readonly stateful: boolean;
}

/** In `clk & en`, only the names show which input is the clock and which is the enable. */
function isNamedLikeClock({ name, width }: RtlSignal): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, '$1_$2').toLowerCase();
  const control = /(clk|clock|[^a-z]|^)(en|ena|enable|ce|sel|select|gate|stop|off|on|rst|reset)n?([^a-z]|$)/;
  return width === 1 && /clk|clock|([^a-z]|^)[a-z]?ck([^a-z]|$)/.test(words) && !control.test(words);
}

function isStimulus({ scope, signal }: Probe): boolean {
  return !scope.site && (signal.direction === 'input' || signal.direction === 'inout');
}

/** A graph with an edge from each signal to every signal that can make it change. */
class Causes {
  readonly #probes = new Map<Scope, Map<RtlSignal, Probe>>();
  readonly #causes = new Map<Probe, Probe[]>();

  constructor(readonly wires: readonly Wires[]) {}

  /** One object for each signal of each scope, so that walks can tell what they have seen. */
  probe(scope: Scope, signal: RtlSignal): Probe {
    const probes = this.#probes.get(scope) ?? new Map<RtlSignal, Probe>();
    const probe = probes.get(signal) ?? { scope, signal };
    this.#probes.set(scope, probes.set(signal, probe));
    return probe;
  }

  readonly of = (probe: Probe): readonly Probe[] => {
    const causes = this.#causes.get(probe) ?? this.#find(probe);
    this.#causes.set(probe, causes);
    return causes;
  };

  #find({ scope, signal }: Probe): Probe[] {
    const causes: Probe[] = [];
    const add = (cause: RtlSignal, where: Scope = scope): void => {
      if (!cause.constant) causes.push(this.probe(where, cause));
    };
    const addChildPorts = (instance: Instance): void => {
      for (const { port, signal: outer } of instance.connections) {
        if (outer === signal && port.direction !== 'input') add(port, scope.children.get(instance));
      }
    };
    if (signal.nopVal) add(signal.nopVal);
    if (scope.site && (signal.direction === 'input' || signal.bus)) {
      const connection = scope.site.instance.connections.find(({ port }) => port === signal);
      if (connection) add(connection.signal, scope.site.parent);
    }
    forEachWireStatement(this.wires[scope.index].get(signal)?.body ?? [], (each) => {
      forEachOwnRead(each.kind === 'choice' ? each.statement : each, add);
    });
    for (const driver of signal.drivers) {
      switch (driver.kind) {
        case 'operator':
          for (const operand of driver.operands) add(operand);
          break;
        case 'flipflop':
          add(driver.clocking.clock.signal);
          break;
        case 'read':
          add(driver.timing?.clock.signal ?? driver.address);
          break;
        case 'tristate':
          add(driver.value);
          add(driver.enable);
          break;
        case 'instance':
          addChildPorts(driver);
          break;
        // Statements are followed above, where only the parts that assign this wire count.
        case 'assign':
        case 'if':
        case 'switch':
        case 'process':
          break;
        // These drive no signal.
        case 'write':
        case 'assertion':
        case 'fallback':
          break;
        default:
          unhandled(driver);
      }
    }
    return causes;
  }

  /** The inputs of the top that some signals depend on. */
  stimuli(roots: Iterable<Probe>): Set<RtlSignal> {
    const ports = new Set<RtlSignal>();
    postOrder(roots, this.of, (probe) => isStimulus(probe) && ports.add(probe.signal));
    return ports;
  }

  /**
   * For the roots and all that they depend on, up to two of the chosen inputs that each depends on. Two are enough to
   * distinguish none, one and many.
   */
  someStimuli(roots: Iterable<Probe>, chosen: (port: RtlSignal) => boolean): Map<Probe, readonly RtlSignal[]> {
    const found = new Map<Probe, readonly RtlSignal[]>();
    for (const component of stronglyConnected(roots, this.of)) {
      const own = component.filter((probe) => isStimulus(probe) && chosen(probe.signal)).map(({ signal }) => signal);
      const behind = component.flatMap(this.of).flatMap((cause) => found.get(cause) ?? []);
      const ports = [...new Set([...own, ...behind])].slice(0, 2);
      for (const probe of component) found.set(probe, ports);
    }
    return found;
  }
}

export function findClockInputs(scopes: readonly Scope[], wires: readonly Wires[]): ClockInputs {
  const causes = new Causes(wires);
  const roots = new Set<Probe>();
  for (const scope of scopes) {
    for (const cell of scope.netlist.cells) {
      const clock = clockOf(cell);
      if (clock) roots.add(causes.probe(scope, clock.signal));
    }
  }
  const candidates = causes.stimuli(roots);
  const clocks = new Set([...candidates].filter(isNamedLikeClock));
  const behind = causes.someStimuli(roots, () => true);
  for (const root of roots) {
    const [first, second] = behind.get(root) ?? [];
    if (first && !second) clocks.add(first);
  }
  // If no input of a clock gate is known to be a clock, any of its one-bit inputs may be the clock.
  const clocksBehind = causes.someStimuli(roots, (port) => clocks.has(port));
  const unclear = [...causes.stimuli([...roots].filter((root) => clocksBehind.get(root)?.length === 0))];
  const bits = unclear.filter(({ width }) => width === 1);
  for (const port of bits.length > 0 ? bits : unclear) clocks.add(port);

  const { ports } = scopes[0].netlist;
  const hasLatch = (module: Wires): boolean => [...module.values()].some(({ latched }) => latched !== 0n);
  return {
    clocks: ports.filter((port) => clocks.has(port)),
    gates: ports.filter((port) => candidates.has(port) && !clocks.has(port)),
    stateful: roots.size > 0 || [...new Set(wires)].some(hasLatch),
  };
}

/**
 * Finds the combinational processes that would simulate wrongly as a Verilog `always @*` with blocking assignments. The
 * lowering writes these as continuous assignments instead. Such a block has three hazards:
 *
 * - Its default values appear for an instant, and a clock or an asynchronous reset takes that for an edge.
 * - It does not run again after a change that it causes itself.
 * - It never runs unless something that it reads changes.
 */

import { type Cell, clockOf, type Instance } from '../../ir/core/cells.js';
import { forEachOwnRead, forEachRead, type Node } from '../../ir/core/nodes.js';
import { forEachStatement, holdsLatches, type Process } from '../../ir/core/statements.js';
import type { Design } from '../../ir/design/design.js';
import { KnownBits } from '../../ir/logic/known-bits.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { postOrder, stronglyConnected } from '../../ir/support/walk.js';

type Vertex = RtlSignal | Process;

/** In a set of dependencies, bit 0 stands for state and bit n + 1 for port n. */
const onState = 1n;

function isCombinational(node: Node): node is Process {
  return node.kind === 'process' && !node.clocking && !holdsLatches(node);
}

/**
 * Whether the process has a branch or an indexed write that a constant decides. Such code is dropped, and the signals
 * that would have triggered the process may be dropped with it.
 */
function testsConstant(process: Process, known: KnownBits): boolean {
  let found = false;
  forEachStatement(process, (statement) => {
    switch (statement.kind) {
      case 'assign':
        if (statement.index) found ||= known.bits(statement.index).value >= statement.target.width;
        break;
      case 'if':
      case 'switch':
        forEachOwnRead(statement, (test) => {
          found ||= test.constant !== undefined || known.bits(test).unknown === 0n;
        });
        break;
      case 'process':
        break;
      default:
        unhandled(statement);
    }
  });
  return found;
}

/** Adds the signals on which a cell would take a glitch for an edge: its clock and its asynchronous resets. */
function addTriggers(cell: Cell, triggers: RtlSignal[]): void {
  const clock = clockOf(cell);
  if (clock) triggers.push(clock.signal);
  switch (cell.kind) {
    case 'flipflop':
      for (const { signal, async } of cell.clocking.resets) if (async) triggers.push(signal);
      break;
    case 'fallback':
    case 'instance':
    case 'read':
    case 'write':
    case 'tristate':
    case 'assertion':
      break;
    default:
      unhandled(cell);
  }
}

class Hazards {
  readonly found = new Set<Process>();
  readonly #processes = new Set<Node>();
  /** For each output port, the ports and state on which it depends combinationally. */
  readonly #follows = new Map<RtlSignal, bigint>();
  /** For each port, what its module's instances connect to it. */
  readonly #connected = new Map<RtlSignal, RtlSignal[]>();
  /** For each signal that an instance drives, the ports that drive it. */
  readonly #drivenBy = new Map<RtlSignal, [RtlSignal, Instance][]>();

  constructor({ modules, top }: Design) {
    for (const { statements } of modules)
      for (const each of statements.filter(isCombinational)) this.#processes.add(each);
    if (this.#processes.size === 0) return;
    const triggers: RtlSignal[] = [];
    for (const netlist of modules) {
      for (const instance of netlist.instances) this.#noteConnections(instance);
      this.#findLoops(netlist, netlist === top);
      for (const cell of netlist.cells) addTriggers(cell, triggers);
    }
    this.#markCones(triggers, true);
  }

  #noteConnections(instance: Instance): void {
    for (const { port, signal } of instance.connections) {
      if (port.direction !== 'output') appendTo(this.#connected, port, signal);
      if (port.direction !== 'input') appendTo(this.#drivenBy, signal, [port, instance]);
    }
  }

  /** The vertices of the same module on which a vertex depends combinationally. */
  readonly #inputsOf = (vertex: Vertex): readonly Vertex[] => {
    if ('operator' in vertex && vertex.operator) return vertex.operator.operands;
    const inputs: Vertex[] = [];
    const add = (signal: RtlSignal): unknown => inputs.push(signal);
    if ('kind' in vertex) forEachRead(vertex, add);
    else {
      for (const driver of vertex.writers ?? []) {
        switch (driver.kind) {
          case 'process':
            if (this.#processes.has(driver)) inputs.push(driver);
            break;
          case 'assign':
          case 'tristate':
            forEachRead(driver, add);
            break;
          case 'read':
            if (!driver.timing) add(driver.address);
            break;
          // A register depends on nothing combinationally, and instances are handled below. The rest drive no wire here.
          case 'flipflop':
          case 'instance':
          case 'operator':
          case 'if':
          case 'switch':
          case 'fallback':
          case 'write':
          case 'assertion':
            break;
          default:
            unhandled(driver);
        }
      }
      for (const [port, { module, connections }] of this.#drivenBy.get(vertex) ?? []) {
        const follows = this.#follows.get(port) ?? 0n;
        if (follows <= onState) continue;
        const followed = new Set(module.ports.filter((_, index) => (follows >> BigInt(index + 1)) & 1n));
        for (const connection of connections) if (followed.has(connection.port)) add(connection.signal);
      }
    }
    return inputs;
  };

  #isState(signal: RtlSignal): boolean {
    for (const driver of signal.writers ?? []) {
      switch (driver.kind) {
        case 'assign':
          break;
        case 'process':
          if (!this.#processes.has(driver)) return true;
          break;
        case 'flipflop':
        case 'instance':
        case 'read':
        case 'tristate':
        case 'operator':
        case 'if':
        case 'switch':
        case 'fallback':
        case 'write':
        case 'assertion':
          return true;
        default:
          unhandled(driver);
      }
    }
    return false;
  }

  #findLoops(netlist: RtlNetlist, isTop: boolean): void {
    const processes = netlist.statements.filter((each): each is Process => this.#processes.has(each));
    const outputs = netlist.ports.filter(({ direction }) => direction !== 'input');
    const ports = new Map<Vertex, bigint>();
    for (const [index, port] of netlist.ports.entries()) {
      if (port.direction !== 'output') ports.set(port, isTop ? onState : 2n << BigInt(index));
    }
    const follows = new Map<Vertex, bigint>();
    const known = new KnownBits();
    const loopedPorts: RtlSignal[] = [];
    for (const component of stronglyConnected<Vertex>([...processes, ...outputs], this.#inputsOf)) {
      let all = 0n;
      for (const vertex of component) {
        if (!('kind' in vertex) && vertex.operator && known.learn(vertex.operator)?.unknown === 0n) continue;
        all |= ports.get(vertex) ?? 0n;
        if (!('kind' in vertex) && this.#isState(vertex)) all |= onState;
        for (const input of this.#inputsOf(vertex)) all |= follows.get(input) ?? 0n;
      }
      for (const vertex of component) {
        follows.set(vertex, all);
        if ('kind' in vertex) {
          if (component.length > 1 || all === 0n || testsConstant(vertex, known)) this.found.add(vertex);
        } else if (component.length > 1 || this.#inputsOf(vertex).includes(vertex)) {
          for (const [port] of this.#drivenBy.get(vertex) ?? []) loopedPorts.push(port);
        }
      }
    }
    for (const port of outputs) this.#follows.set(port, follows.get(port) ?? 0n);
    this.#markCones(loopedPorts, false);
  }

  /**
   * Marks every process in the combinational fan-in of the signals: in child modules, and with `upward` in parents too.
   */
  #markCones(signals: readonly RtlSignal[], upward: boolean): void {
    const inputsOf = (vertex: Vertex): readonly Vertex[] => {
      if ('kind' in vertex || vertex.operator) return this.#inputsOf(vertex);
      const below = (this.#drivenBy.get(vertex) ?? []).map(([port]) => port);
      return [...this.#inputsOf(vertex), ...below, ...((upward && this.#connected.get(vertex)) || [])];
    };
    postOrder<Vertex>(signals, inputsOf, (vertex) => {
      if ('kind' in vertex) this.found.add(vertex);
    });
  }
}

export function hazardousProcesses(design: Design): ReadonlySet<Process> {
  return new Hazards(design).found;
}

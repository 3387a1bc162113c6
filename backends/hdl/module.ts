/** Lowers the statements and cells of one module to the assignments, processes and instances of the syntax tree. */
import { unknownBits } from '../../ir/core/bits.js';
import type { Cell, Clock, Clocking, Connection, FlipFlop, Instance, Reset } from '../../ir/core/cells.js';
import { type Process, type Statement, targetsOf } from '../../ir/core/statements.js';
import { valuesAfter } from '../../ir/logic/dataflow.js';
import { constantNear } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import type { Context } from '../options.js';
import { both, cast, conditional, inverse, netValue, plainNet, readsAnything, slice } from './build.js';
import type { ClockSources, Source } from './clocks.js';
import type { Interfaces } from './interfaces.js';
import { declareArray, memoryProcesses, readNow } from './memories.js';
import { lowerBody } from './steps.js';
import type * as Syntax from './syntax.js';
import { commentOn, type Values } from './values.js';

/** What the modules of one design share while they are lowered. */
export interface Shared {
  readonly context: Context;
  readonly interfaces: Interfaces;
  /** Processes to be written as continuous assignments. */
  readonly hazardous: ReadonlySet<Process>;
  /** Present only for a language in which an assignment would delay a clock. */
  readonly clocks?: ClockSources;
}

/** The contents of a module, before shared expressions get nets and before anything gets its final name. */
export class ModuleShape {
  readonly assignments: Syntax.Continuous[] = [];
  readonly busDrivers: Syntax.BusDriver[] = [];
  readonly instances: (readonly [Syntax.HdlInstance, RtlNetlist])[] = [];
  readonly processes: Syntax.HdlProcess[] = [];
  readonly assertions: Syntax.HdlAssertion[] = [];
  /** Nets that stand for no signal. */
  readonly spares: Syntax.Net[] = [];
  readonly #values: Values;
  readonly #shared: Shared;

  constructor(netlist: RtlNetlist, values: Values, shared: Shared) {
    this.#values = values;
    this.#shared = shared;
    const memories = netlist.memories.filter(({ type }) => type.width > 0);
    for (const memory of memories) declareArray(memory, values);
    for (const statement of netlist.statements) this.#statement(statement);
    for (const cell of netlist.cells) this.#cell(cell);
    for (const memory of memories)
      this.processes.push(...memoryProcesses(memory, values, (clock) => this.#clock(clock)));
    // An inlined read port has no net and needs no assignment. Lowering the address of one port may give another port a
    // net, so this repeats until no port is added.
    const ports = new Set(memories.flatMap(({ readPorts }) => readPorts.filter(({ timing }) => !timing)));
    for (let before = -1; before !== ports.size; ) {
      before = ports.size;
      for (const port of ports) {
        if (!port.data.name && !values.nets.has(port.data)) continue;
        ports.delete(port);
        this.#assign(port.data, readNow(port, values));
      }
    }
  }

  #assign(target: RtlSignal, value: Syntax.Expression): void {
    if (target.width > 0) this.assignments.push({ target: this.#values.net(target), value, readEarlier: false });
  }

  #statement(statement: Statement): void {
    switch (statement.kind) {
      case 'assign': {
        const { target, value } = statement;
        if (!this.#values.joins.vectors.has(target)) this.#assign(target, this.#values.like(target, value));
        break;
      }
      case 'process':
        this.#process(statement);
        break;
      case 'if':
      case 'switch':
        throw new Error('the passes left a statement outside any process');
      default:
        unhandled(statement);
    }
  }

  #process(statement: Process): void {
    const values = this.#values;
    const targets = [...targetsOf([statement])].filter(({ width }) => width > 0);
    if (targets.length === 0) return;
    const body = this.#shared.hazardous.has(statement) ? undefined : lowerBody(values, statement.body);
    // Guards drop accesses that are out of range. The process may then read nothing, and would never run.
    if (!body || (!statement.clocking && !targets[0].latch && !readsAnything(body))) {
      const unassigned = (target: RtlSignal): RtlSignal => constantNear(target, target.type, unknownBits(target.width));
      for (const [target, value] of valuesAfter(statement.body, unassigned))
        this.#assign(target, values.like(target, value));
      return;
    }
    for (const target of targets) values.net(target).driver = 'process';
    const { name } = values.net(targets[0]);
    const comment = commentOn(statement, values.options);
    if (statement.clocking) {
      const registers = targets.flatMap(({ register }) => (register ? [register] : []));
      this.#clocked(name, comment, statement.clocking, registers, body);
    } else this.processes.push({ kind: targets[0].latch ? 'latch' : 'combinational', name, comment, body });
  }

  #clocked(
    name: string,
    comment: Syntax.Comment,
    { clock, resets }: Clocking,
    registers: readonly RtlSyncSignal[],
    loads: readonly Syntax.Step[],
  ): void {
    const values = this.#values;
    const stores = (index: number): Syntax.Step[] =>
      registers.map((each) => values.store(each, values.literalFor(each, each.flipFlop.resetValues[index])));
    const active = ({ signal, active }: Reset): Syntax.Expression =>
      active === 'high' ? values.of(signal) : inverse(values.of(signal));
    const asynchronous = resets.filter(({ async }) => async);
    const synchronous = resets.slice(asynchronous.length).map((reset, index) => {
      return { condition: active(reset), body: stores(asynchronous.length + index) };
    });
    const triggered = asynchronous.map((reset, index) => {
      let trigger = this.#trigger(reset.signal, reset.active === 'high');
      if (index > 0 && values.dialect.scheduling === 'blocking') {
        // If a reset is still active when one of higher priority ends, it takes over without an edge of its own. Gating
        // it with the higher resets makes that edge.
        const idle = asynchronous.slice(0, index).map((stronger) => inverse(active(stronger)));
        trigger = { signal: idle.reduce(both, active(reset)), edge: 'rising' };
      }
      return { trigger, body: stores(index) };
    });
    const body = conditional(synchronous, loads);
    if (body.length + triggered.length === 0) return;
    this.processes.push({
      kind: 'clocked',
      name,
      comment,
      blocks: [{ clock: this.#clock(clock), resets: triggered, body }],
    });
  }

  #trigger(signal: RtlSignal, rising: boolean): Syntax.Trigger {
    const inner = signal.operator?.op === 'not' ? signal.operator.operands[0] : undefined;
    return { signal: this.#values.of(inner ?? signal), edge: rising === !inner ? 'rising' : 'falling' };
  }

  /**
   * Builds a new expression. A shared one might later be replaced by a net that copies it, which would delay a clock.
   */
  #bitOf({ signal, bit }: Source): Syntax.Expression {
    const whole = signal.operator || signal.constant ? this.#values.of(signal) : this.#values.bitsOf(signal);
    return signal.width === 1 ? whole : slice(whole, bit, 1);
  }

  #clock(clock: Clock): Syntax.Trigger {
    const rising = clock.edge === 'rising';
    const source = this.#shared.clocks?.ofClock(clock);
    if (!source) return this.#trigger(clock.signal, rising);
    return { signal: this.#bitOf(source), edge: rising !== source.inverted ? 'rising' : 'falling' };
  }

  #cell(cell: Cell): void {
    const values = this.#values;
    switch (cell.kind) {
      case 'instance':
        this.#instance(cell);
        break;
      case 'flipflop':
        if (cell.output.width > 0) this.#flipFlop(cell);
        break;
      case 'tristate': {
        const { target, offset, value, enable } = cell;
        if (value.width === 0) break;
        this.busDrivers.push({
          target: values.net(target),
          offset,
          value: values.of(value),
          enable: values.of(enable),
        });
        break;
      }
      case 'assertion': {
        const { condition, clock, message } = cell;
        this.assertions.push({ condition: values.of(condition), clock: clock && this.#clock(clock), message });
        break;
      }
      // The passes have turned each fallback into an assignment, and a port is lowered with its memory.
      case 'fallback':
      case 'read':
      case 'write':
        break;
      default:
        unhandled(cell);
    }
  }

  /** A register is normally lowered with the process that loads it. If nothing loads it, its resets still need one. */
  #flipFlop({ output, clocking }: FlipFlop): void {
    if (!output.next.writers) this.#clocked(output.name, [], clocking, [output], []);
    if (this.#values.options.powerUpValues === false && output.defVal && clocking.resets.length === 0) {
      const message = `${output} has no reset, so without its power-up value it starts unknown`;
      this.#shared.context.report({
        code: 'power-up-value',
        message,
        spans: spanAt(output.location),
        subjects: [output],
      });
    }
  }

  #instance(instance: Instance): void {
    const { interfaces } = this.#shared;
    const { name, attributes } = instance;
    const { module, ports } = interfaces.of(instance.module);
    const connections = new Map(instance.connections.map((each) => [each.port, each]));
    const bindings = [...ports].map(([signal, port]): Syntax.PortBinding => {
      const connection = connections.get(signal);
      if (connection) return this.#binding(port, connection, instance);
      // GHDL 2.0 forgets the initial value of a port that is left open, though the child may read it.
      if ((this.#values.dialect.openOutputs && !port.initial) || module.blackBox) return { port };
      const spare = plainNet(`${name}_${signal.name}_unused`, port.type, 'instance');
      this.spares.push(spare);
      return { port, actual: netValue(spare) };
    });
    const parameters = interfaces.parametersOf(instance);
    const comment = commentOn(instance, this.#values.options);
    this.instances.push([{ name, module, bindings, parameters, comment, attributes }, instance.module]);
  }

  #binding(port: Syntax.Net, connection: Connection, instance: Instance): Syntax.PortBinding {
    const { signal, offset } = connection;
    const { width } = port.type;
    if (port.direction !== 'input') {
      const net = this.#values.net(signal);
      if (net.driver !== 'bus') net.driver = 'instance';
      return { port, actual: width === signal.width ? netValue(net) : slice(netValue(net), offset, width) };
    }
    const sources = this.#shared.clocks?.ofConnection(connection, instance);
    const direct = sources?.every((each, bit) => !each || (each.signal === signal && each.bit === bit));
    if (!sources || direct) return { port, actual: this.#values.like(connection.port, signal) };
    const bits = sources.map((each, bit) => (each ? this.#bitOf(each) : slice(this.#values.of(signal), bit, 1)));
    return width === 1 ? { port, actual: cast(bits[0], port.type.signed) } : { port, bits };
  }
}

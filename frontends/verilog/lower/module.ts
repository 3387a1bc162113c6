/**
 * Lowers one elaborated module to a netlist, in three phases:
 *
 * 1. Declare a signal for each variable.
 * 2. Run each assignment, block and instance. That builds the operators, and notes the drivers of each net.
 * 3. With all drivers of a net known, make it a wire, a latch, a register or a bus, and add the statements.
 */
import type { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { BlackBoxes } from '../../black-boxes.js';
import type { Host } from '../execute/host.js';
import type { Machine } from '../execute/machine.js';
import type { Storage, Words } from '../execute/storage.js';
import type { ContinuousAssignment, Instance, Module, UnknownInstance } from '../model/design.js';
import { type Expression, type StatementOf, type Variable, variablesIn } from '../model/tree.js';
import { sliceOf, type Value } from '../model/values.js';
import { type Report, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { actionsOf, BlockRunner, isSpentCounter, withWriters } from './blocks.js';
import { Builder } from './builder.js';
import { moveBusesToCopies } from './copies.js';
import { InstanceLowering, type PortSignals, type Surroundings } from './instances.js';
import type { LostZCheck } from './lost-z.js';
import { isMemory, MemoryWords } from './memories.js';
import type { Block, Net } from './net.js';
import type { PowerUp } from './power-up.js';
import { connectWriters } from './registers.js';
import { Resets } from './resets.js';
import { checkWriters, Resolver } from './resolve.js';
import { addBlock } from './statements.js';
import { type Target, targetsOf } from './targets.js';
import { Tristates } from './tristates.js';
import { inferPorts } from './unknown.js';
import { Variables } from './variables.js';

export interface Lowered {
  readonly netlist: RtlNetlist;
  readonly ports: ReadonlyMap<Variable, PortSignals>;
}

/** What the modules of one design share while they are lowered. */
export interface Context {
  readonly report: Report;
  readonly lowered: ReadonlyMap<Module, Lowered>;
  readonly blackBoxes: BlackBoxes;
  readonly lostZ: LostZCheck;
  /** The bits at which a port is split, because an instance connects it to several buses. */
  readonly cuts: ReadonlyMap<Variable, ReadonlySet<number>>;
  cut(port: Variable, offset: number): void;
  /** The variables that have turned out to copy a bus. */
  readonly copies: Set<Variable>;
}

export class ModuleLowering implements Host, Surroundings {
  readonly builder: Builder;
  readonly hardware: Builder;
  readonly tristates: Tristates;
  readonly #variables: Variables;
  readonly #storages = new Map<Variable, Storage | Words>();
  readonly #runner: BlockRunner;
  readonly #blocks: Block[] = [];
  readonly #instances: InstanceLowering[] = [];
  /** Set when a variable turns out to need a mask. */
  #isOutdated = false;

  constructor(
    readonly module: Module,
    name: string,
    readonly powerUp: PowerUp,
    readonly context: Context,
    isTop: boolean,
  ) {
    this.builder = new Builder(module, name, context.report);
    this.hardware = this.builder;
    this.tristates = new Tristates(this.builder);
    this.#runner = new BlockRunner(this, this.builder);
    this.#variables = new Variables(this.builder, powerUp, this.#sharedVariables(), isTop);
  }

  /** It is nothing if the module has to be lowered again with other masks. */
  lower(): Lowered | undefined {
    const { module, builder } = this;
    const { report, copies } = this.context;
    this.#declare();
    report.stopOnError();
    for (const [order, part] of module.parts.entries()) {
      builder.order = order;
      report.attempt(part.at, () => {
        if (part.kind === 'continuous') this.#assign(part);
        else if (part.kind === 'instance') this.#instantiate(part);
        else if (part.kind === 'clocked' || part.kind === 'combinational') this.#blocks.push(this.#runner.run(part));
      });
    }
    report.attempt(module.at, () => this.#instantiateUnknown(module.parts.filter((part) => part.kind === 'unknown')));
    report.stopOnError();
    if (this.#isOutdated) return undefined;
    const nets = this.#variables.all;
    const netOf = new Map<RtlSignal, Net>(nets.map((net) => [net.signal, net]));
    const masked = moveBusesToCopies(nets, netOf);
    for (const { variable } of masked) copies.add(variable);
    if (masked.length > 0) return undefined;
    this.#connect(netOf);
    return { netlist: builder.netlist, ports: this.#variables.ports };
  }

  storageOf(variable: Variable, at: Position): Storage | Words {
    return (
      this.#storages.get(variable) ??
      unsupported(at, `the variable \`${variable.name}\`, which belongs to no module`, 'make it a constant')
    );
  }

  addMask(variable: Variable): undefined {
    this.#isOutdated ||= !variable.usage.floats;
    variable.usage.floats = true;
  }

  load({ at }: StatementOf<'load'>): never {
    unsupported(at, '`$readmemh` or `$readmemb` outside an `initial` block');
  }

  drive(targets: readonly Target[], whole: Value, at: Position, weak = false): void {
    for (const { net, offset, width, from } of targets) {
      const value = sliceOf(whole, from, width);
      if (value.z && !net.isShared) this.addMask(net.variable);
      net.drives.push({ kind: 'drive', at, order: this.builder.order, offset, width, value, weak });
    }
  }

  #sharedVariables(): Set<Variable> {
    const actuals = this.module.parts.flatMap((part): Expression[] => {
      if (part.kind !== 'instance') return part.kind === 'unknown' ? [...part.connections.values()] : [];
      const ports = this.context.lowered.get(part.module)?.ports;
      return part.connections
        .filter(({ port }) => ports?.get(port.variable)?.some(({ signal }) => signal.bus))
        .map(({ actual }) => actual);
    });
    return new Set([
      ...actuals.flatMap(variablesIn),
      ...this.module.variables.filter((each) => this.context.copies.has(each)),
    ]);
  }

  #declare(): void {
    const { module, builder, powerUp } = this;
    const { report, cuts } = this.context;
    const variables = this.#variables;
    for (const { variable, direction } of module.ports) {
      report.attempt(variable.at, () =>
        this.#storages.set(variable, variables.declarePort(variable, direction, cuts.get(variable))),
      );
    }
    const ports = new Set(module.ports.map(({ variable }) => variable));
    for (const variable of module.variables.filter((each) => !ports.has(each))) {
      const declare = (): Storage | Words =>
        isMemory(variable, powerUp)
          ? new MemoryWords(variable, builder, powerUp, () => this.#runner.clock)
          : variables.declare(variable);
      report.attempt(variable.at, () => this.#storages.set(variable, declare()));
    }
  }

  /** Evaluates expressions outside any block. A function in them may assign variables of the module. */
  #evaluate(at: Position, run: (machine: Machine) => void): void {
    this.#runner.clock = undefined;
    const actions = actionsOf(this, run);
    if (actions.length > 0) this.#blocks.push(withWriters({ at, order: this.builder.order, actions, resets: [] }));
  }

  #assign({ target, value, at, weak }: ContinuousAssignment): void {
    this.#evaluate(at, (machine) => {
      const targets =
        targetsOf(machine, target) ?? unsupported(target.at, 'a continuous assignment at an index that is a signal');
      this.drive(targets, machine.evaluate(value), at, weak);
    });
  }

  #instantiate(part: Instance): void {
    const { context } = this;
    const child = context.lowered.get(part.module);
    if (!child) return;
    const instance = new InstanceLowering(part, child.netlist, this);
    this.#instances.push(instance);
    this.#evaluate(part.at, (machine) => {
      for (const { port, actual, at } of part.connections) {
        const cut = part.module.blackBox ? undefined : (offset: number): void => context.cut(port.variable, offset);
        instance.connect(machine, child.ports.get(port.variable) ?? [], actual, at, cut);
      }
    });
  }

  #instantiateUnknown(parts: readonly UnknownInstance[]): void {
    if (parts.length === 0) return;
    const { report, blackBoxes } = this.context;
    this.#evaluate(parts[0].at, (machine) => {
      const shapes = inferPorts(parts, (actual) => targetsOf(machine, actual));
      const reported = new Set<string>();
      for (const part of parts) {
        const { type, connections, at } = part;
        const widths = new Map([...connections].map(([port, actual]) => [port, actual.type.width]));
        const box = blackBoxes.for(type, shapes.get(type) ?? [], widths, this.builder.locate(at));
        const instance = new InstanceLowering(part, box, this);
        this.#instances.push(instance);
        for (const signal of box.ports) {
          const actual = connections.get(signal.name);
          if (actual) instance.connect(machine, [{ offset: 0, width: signal.width, signal }], actual, at);
        }
        const help = 'give its source too, unless it is a primitive of the target';
        if (!reported.has(type))
          report.warn(at, 'unknown-module', `\`${type}\` is not defined, so it stays a black box`, help);
        reported.add(type);
      }
    });
  }

  #connect(netOf: ReadonlyMap<RtlSignal, Net>): void {
    const { builder, tristates } = this;
    const { report, lostZ } = this.context;
    const nets = this.#variables.all;
    const resets = new Resets(builder, netOf);
    const resolver = new Resolver(builder, tristates);
    const connect = (net: Net): void => {
      if (isSpentCounter(net)) net.writers.length = 0;
      checkWriters(net);
      if (!connectWriters(builder, net, resets)) resolver.resolve(net);
      if (net.mask) connect(net.mask);
    };
    for (const net of nets) report.attempt(net.variable.at, () => connect(net));
    for (const block of this.#blocks) report.attempt(block.at, () => addBlock(builder, block));
    report.stopOnError();
    builder.flush();
    tristates.finish();
    const owners = new Map(
      this.#instances.flatMap((instance) => {
        const cell = instance.finish();
        return instance.links.map((link) => [link, cell] as const);
      }),
    );
    for (const output of resolver.pulled) lostZ.yielding.add(output);
    for (const { source, bits, ...suspect } of resolver.suspects) {
      const owner = 'port' in source ? owners.get(source) : undefined;
      report.attempt(suspect.at, () => {
        if (!('port' in source)) lostZ.check(source.bits, bits & tristates.alwaysDriven(source), suspect);
        else if (owner) lostZ.checkPort(owner, source.port, bits, suspect);
      });
    }
    report.attempt(this.module.at, () => lostZ.checkInstances(builder.netlist));
  }
}

/**
 * Collects the changes to one module, and applies them to a copy at the end. The module itself is not changed, so every
 * analysis sees the same tree.
 */
import { type NameRules, NameScope } from '../names.js';
import type { Continuous, Expression, HdlModule, HdlProcess, Net } from '../syntax.js';
import type { Cone } from './cones.js';
import { expressionsIn, netsIn, netsWrittenBy, stepsOf } from './reads.js';
import type { FunctionAssignment, RaceFreeModule, RaceFreeProcess } from './syntax.js';

type Part = Continuous | RaceFreeProcess;

function triggersOf(process: HdlProcess): Expression[] {
  const blocks = process.kind === 'clocked' ? process.blocks : [];
  return blocks.flatMap(({ clock, resets }) => [clock.signal, ...resets.map(({ trigger }) => trigger.signal)]);
}

function inputsOf(part: Part): Net[] {
  return netsIn('target' in part ? [part.value] : [...triggersOf(part), ...expressionsIn(stepsOf(part))]);
}

export class ModuleEditor {
  readonly #scope: NameScope;
  readonly #assignments: Set<Continuous>;
  /** The current version of each process, by its original. */
  readonly #processes: Map<HdlProcess, RaceFreeProcess>;
  readonly #functions: FunctionAssignment[] = [];
  readonly #nets: Set<Net>;
  /** What instances and bus drivers read in place of their own expressions. */
  readonly #replacements = new Map<Expression, Expression>();
  /** Each variable, with the net that it is a copy of. */
  readonly #copies = new Map<Net, Net>();

  constructor(
    readonly module: HdlModule,
    rules: NameRules,
  ) {
    const { ports, nets, constants, memories, instances, assignments, processes } = module;
    this.#scope = new NameScope(rules);
    const named = [module, ...ports, ...nets, ...constants, ...memories, ...instances, ...processes];
    for (const { name } of [...named, ...instances.map((instance) => instance.module)]) this.#scope.reserve(name);
    for (const { typeName, indexName } of memories) for (const name of [typeName, indexName]) this.#scope.reserve(name);
    this.#assignments = new Set(assignments);
    this.#processes = new Map(processes.map((process) => [process, process]));
    this.#nets = new Set(nets);
  }

  /** A legal name that is still free in the module. */
  claim(name: string): string {
    return this.#scope.claim(name);
  }

  /** The process that has taken the place of `original` so far. */
  current(original: HdlProcess): RaceFreeProcess {
    return this.#processes.get(original) ?? original;
  }

  /** Puts a process in the place of another, or adds it. */
  setProcess(original: HdlProcess, replacement: RaceFreeProcess = original): void {
    this.#processes.set(original, replacement);
  }

  addFunction(assignment: FunctionAssignment): void {
    this.#functions.push(assignment);
  }

  addAssignment(assignment: Continuous): void {
    this.#assignments.add(assignment);
  }

  removeAssignment(assignment: Continuous): void {
    this.#assignments.delete(assignment);
  }

  addNet(net: Net): void {
    this.#nets.add(net);
  }

  replaceConnection(expression: Expression, replacement: Expression): void {
    this.#replacements.set(expression, replacement);
  }

  /** Notes that a cone is now part of a process or function, and returns its variables. */
  adopt({ variables }: Cone): Net[] {
    for (const [net, variable] of variables) this.#copies.set(variable, net);
    return [...variables.values()];
  }

  finish(): RaceFreeModule {
    const { module } = this;
    const replaced = (expression: Expression): Expression => this.#replacements.get(expression) ?? expression;
    const instances = module.instances.map((instance) => ({
      ...instance,
      bindings: instance.bindings.map((each) => ({ ...each, actual: each.actual && replaced(each.actual) })),
    }));
    const busDrivers = module.busDrivers.map((each) => ({
      ...each,
      enable: replaced(each.enable),
      value: replaced(each.value),
    }));
    const otherReads = netsIn([
      ...instances.flatMap(({ bindings }) => bindings.flatMap(({ actual, bits }) => bits ?? actual ?? [])),
      ...busDrivers.flatMap(({ enable, value }) => [enable, value]),
      ...module.assertions.flatMap(({ condition, clock }) => [condition, ...(clock ? [clock.signal] : [])]),
    ]);
    const functionReads = this.#functions.flatMap(({ inputs }) => inputs.map(({ actual }) => actual));
    this.#nameVariables(this.#removeUnread([...otherReads, ...functionReads]));
    return {
      ...module,
      nets: [...this.#nets],
      assignments: [...this.#assignments],
      processes: [...this.#processes.values()],
      functions: this.#functions,
      instances,
      busDrivers,
    };
  }

  /** Removes each copied net that nothing reads any more, together with its driver. Returns the removed nets. */
  #removeUnread(otherReads: readonly Net[]): Set<Net> {
    const copied = new Set(this.#copies.values());
    const drivers = new Map<Net, { readonly part: Part; readonly targets: readonly Net[]; remove(): void }>();
    const live = new Set<Net>(otherReads);
    const note = (part: Part, targets: readonly Net[], remove: () => void): void => {
      const removable =
        targets.length > 0 && targets.every((net) => copied.has(net) && !net.direction && net.attributes.size === 0);
      if (!removable) for (const net of inputsOf(part)) live.add(net);
      else for (const net of targets) drivers.set(net, { part, targets, remove });
    };
    for (const each of this.#assignments) note(each, [each.target], () => this.#assignments.delete(each));
    for (const [original, process] of this.#processes) {
      note(process, netsWrittenBy(stepsOf(process)), () => this.#processes.delete(original));
    }
    for (const net of live) {
      const driver = drivers.get(net);
      for (const target of driver?.targets ?? []) drivers.delete(target);
      if (driver) for (const input of inputsOf(driver.part)) live.add(input);
    }
    for (const [net, { remove }] of drivers) {
      remove();
      this.#nets.delete(net);
    }
    return new Set(drivers.keys());
  }

  /** The first copy of a net that is gone takes over its name and its comment. */
  #nameVariables(removed: Set<Net>): void {
    for (const [variable, net] of this.#copies) {
      const { name, comment } = net;
      Object.assign(variable, removed.delete(net) ? { name, comment } : { name: this.claim(`${name}_now`) });
    }
  }
}

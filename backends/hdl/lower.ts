/**
 * Lowers netlists to the syntax tree of `syntax.ts`. All HDL back ends share this lowering. It decides the names, which
 * expressions are inlined, and the shape of each process.
 */
import { mask } from '../../ir/core/bits.js';
import { isKept } from '../../ir/core/declaration.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { postOrder } from '../../ir/support/walk.js';
import type { Context } from '../options.js';
import { forEachLeaf, forEachStep, netValue, readsOf } from './build.js';
import { ClockSources } from './clocks.js';
import type { Dialect } from './dialect.js';
import { hazardousProcesses } from './hazards.js';
import { Interfaces } from './interfaces.js';
import { ModuleShape, type Shared } from './module.js';
import { giveNames } from './naming.js';
import { type Named, type Root, Sharing } from './sharing.js';
import type { Continuous, Expression, HdlModule, HdlProcess, Net, Step } from './syntax.js';
import { commentOn, Values } from './values.js';

/** The first target that a step assigns. A condition that needs a net is named after it. */
function firstTarget(step: Step): Named | undefined {
  if (step.kind === 'store') return step.target.kind === 'net' ? step.target.net : step.target.memory;
  const first = (step.kind === 'if' ? step.arms : step.cases).find(({ body }) => body.length > 0)?.body[0];
  const inner = first ?? step.otherwise.at(0);
  return inner && firstTarget(inner);
}

/** The outermost expressions of a module, except those of its continuous assignments. */
function rootsOf({ processes, instances, busDrivers, assertions }: ModuleShape, dialect: Dialect): Root[] {
  const roots: Root[] = [];
  const add = (expression: Expression, user: Named, position: Root['position'] = 'value', wakes = false): void => {
    roots.push({ expression, user, position, wakes });
  };
  for (const process of processes) {
    const wakes = process.kind !== 'clocked' && dialect.scheduling === 'blocking';
    const addStep = (step: Step): void => {
      const user = firstTarget(step) ?? process;
      const position = step.kind === 'case' ? 'subject' : 'value';
      const role = { if: 'when', case: 'select', store: undefined }[step.kind];
      for (const expression of readsOf(step)) roots.push({ expression, user, position, wakes, role });
    };
    if (process.kind !== 'clocked') forEachStep(process.body, addStep);
    for (const { clock, resets, body } of process.kind === 'clocked' ? process.blocks : []) {
      add(clock.signal, { name: `${process.name}_clock` }, 'trigger');
      for (const { trigger } of resets) add(trigger.signal, { name: `${process.name}_reset` }, 'trigger');
      forEachStep(body, addStep);
    }
  }
  for (const [{ name, bindings }] of instances) {
    for (const { port, actual, bits = actual ? [actual] : [] } of bindings) {
      for (const each of bits)
        add(each, { name: `${name}_${port.name}` }, port.direction === 'input' ? 'connection' : 'value');
    }
  }
  for (const { target, value, enable } of busDrivers) for (const each of [enable, value]) add(each, target);
  for (const { condition, clock } of assertions) {
    add(condition, { name: 'assertion' }, 'assertion', !clock);
    if (clock) add(clock.signal, { name: 'assertion_clock' }, 'trigger');
  }
  return roots;
}

function inReadingOrder(assignments: readonly Continuous[]): Continuous[] {
  const drivers = new Map(assignments.map((assignment) => [assignment.target, assignment]));
  const inputs = new Map<Continuous, Continuous[]>();
  const inputsOf = (assignment: Continuous): Continuous[] => {
    const found: Continuous[] = [];
    forEachLeaf(assignment.value, (leaf) => {
      const driver = leaf.kind === 'net' && drivers.get(leaf.net);
      if (driver) found.push(driver);
    });
    inputs.set(assignment, found);
    return found;
  };
  const ordered = new Set<Continuous>();
  postOrder(assignments, inputsOf, (assignment) => {
    for (const input of inputs.get(assignment) ?? []) input.readEarlier ||= !ordered.has(input);
    ordered.add(assignment);
  });
  return [...ordered];
}

function netsRead(roots: readonly Root[], { assignments, instances }: ModuleShape): Net[] {
  const read: Net[] = [];
  const bindings = instances.flatMap(([instance]) => instance.bindings);
  const written = new Set(bindings.filter(({ port }) => port.direction === 'output').map(({ actual }) => actual));
  const expressions = [...roots.map((root) => root.expression), ...assignments.map(({ value }) => value)];
  for (const each of expressions) {
    if (!written.has(each)) forEachLeaf(each, (leaf) => leaf.kind === 'net' && read.push(leaf.net));
  }
  return read;
}

/** The ports with a bit that has only its initial value. GHDL 2.0 can lose that value on the way to the parent. */
function neverLoaded(ports: readonly Net[], processes: readonly HdlProcess[]): Net[] {
  const idle = new Map(ports.filter(({ initial }) => initial).map((net) => [net, mask(net.type.width)]));
  const note = (step: Step): void => {
    if (step.kind !== 'store' || step.target.kind !== 'net') return;
    const bits = idle.get(step.target.net);
    if (bits) idle.set(step.target.net, step.index ? 0n : bits & ~(mask(step.value.type.width) << BigInt(step.offset)));
  };
  for (const process of processes) {
    const parts = process.kind === 'clocked' ? process.blocks.flatMap((block) => [block, ...block.resets]) : [process];
    for (const { body } of parts) forEachStep(body, note);
  }
  return [...idle].filter(([, bits]) => bits !== 0n).map(([net]) => net);
}

/** Turns each of the chosen outputs into an inner net, behind a new port that copies it. */
function shadowOutputs(ports: Net[], chosen: ReadonlySet<Net>, assignments: Continuous[]): Net[] {
  return ports.flatMap((net, index) => {
    if (net.direction !== 'output' || !chosen.has(net)) return [];
    ports[index] = { ...net, driver: 'assignment', initial: undefined, pull: undefined };
    const keepsLevels = net.driver === 'bus';
    assignments.push({ target: ports[index], value: netValue(net), readEarlier: false, keepsLevels });
    return Object.assign(net, { name: `${net.name}_inner`, direction: undefined, comment: [] });
  });
}

function lowerModule(netlist: RtlNetlist, shared: Shared, dialect: Dialect): HdlModule {
  const { options } = shared.context;
  const values = new Values(netlist, dialect, options);
  const { module, scope } = shared.interfaces.declare(netlist, values);
  for (const signal of netlist.signals) if (signal.width > 0 && isKept(signal.attributes)) values.net(signal);
  const shape = new ModuleShape(netlist, values, shared);
  const { assignments, busDrivers, processes, assertions } = shape;
  const roots = rootsOf(shape, dialect);
  const { derived } = new Sharing(roots, assignments, dialect);

  const declared = [...values.nets].filter(([signal]) => !signal.direction).sort(([a], [b]) => a.id - b.id);
  const ports = [...module.ports];
  const unreadable = dialect.readsOutputs ? [] : netsRead(roots, shape);
  const idle = dialect.scheduling === 'delta' ? neverLoaded(ports, processes) : [];
  const shadows = shadowOutputs(ports, new Set([...unreadable, ...idle]), assignments);
  const authored = declared.filter(([signal]) => !signal.declaration.invented).map(([, net]) => net);
  const invented = declared.filter(([signal]) => signal.declaration.invented).map(([, net]) => net);
  const memories = [...values.arrays.values()];
  const constants = [...values.symbols.values()].flatMap((used) =>
    [...used.values()].sort((a, b) => (a.bits.value < b.bits.value ? -1 : 1)),
  );
  giveNames(scope, {
    authored,
    invented: [...shadows, ...invented.filter((net) => !derived.has(net)), ...shape.spares],
    derived,
    memories,
    instances: shape.instances.map(([each, child]) => [
      each,
      child.blackBox ? undefined : shared.interfaces.of(child).scope,
    ]),
    constants,
    processes,
  });
  shared.interfaces.replacePorts(netlist, ports);
  return {
    ...module,
    ports,
    comment: commentOn(netlist, options),
    attributes: netlist.attributes,
    constants: constants.filter((each) => values.referenced.has(each)),
    nets: [...new Set([...shadows, ...declared.map(([, net]) => net), ...shape.spares, ...derived.keys()])],
    memories,
    assignments: inReadingOrder(assignments),
    busDrivers,
    instances: shape.instances.map(([instance]) => instance),
    processes,
    assertions,
  };
}

/** The design of a back end's context as syntax trees, children first. */
export function lower(context: Context, dialect: Dialect): HdlModule[] {
  const blocking = dialect.scheduling === 'blocking';
  const shared: Shared = {
    context,
    interfaces: new Interfaces(context, dialect),
    hazardous: blocking ? hazardousProcesses(context.design) : new Set(),
    clocks: blocking ? undefined : new ClockSources(context),
  };
  return context.design.modules.map((netlist) => lowerModule(netlist, shared, dialect));
}

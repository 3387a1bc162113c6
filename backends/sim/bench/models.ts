/** Runs TypeScript models in the place of black boxes, between the steps of an engine. */
import { type Bits, numberOf, sameBits } from '../../../ir/bits.js';
import type { Edge, Instance, Parameter } from '../../../ir/cells.js';
import { noAttributes } from '../../../ir/declaration.js';
import { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { suggest } from '../../../ir/suggest.js';
import type { Engine, Levels, Monitor, Violation } from '../engine.js';
import { failToSettle } from '../faults.js';
import { type Probe, pathOf, type Scope } from '../hierarchy.js';
import type { AnySettable } from '../port-types.js';
import { checkFunction, isRecord, refuse, withoutPlace } from './misuse.js';
import { portLevels } from './values.js';

/** The signals of a black box's inputs and `inout`s, by name. Unknown bits read as 0. */
type ModelInputs = Readonly<Record<string, bigint>>;

/** What one instance of a black box does. */
export interface Model {
  /** Called at the start and after each change of an input. An output that it leaves out keeps its value. */
  outputs?(inputs: ModelInputs): Readonly<Record<string, AnySettable>>;
  /** By clock port, what to do at its rising edge, given the inputs that a flip-flop would sample. */
  readonly rising?: Readonly<Record<string, (inputs: ModelInputs) => void>>;
  readonly falling?: Readonly<Record<string, (inputs: ModelInputs) => void>>;
  /** For snapshots of a model with state: keeps that state, and returns a function that goes back to it. */
  save?(): () => void;
}

/** Makes the model for one instance. A parameter that is a constant, or has more than 32 bits, is a `bigint`. */
export type ModelFactory = (instance: {
  readonly path: string;
  readonly parameters: Readonly<Record<string, string | boolean | number | bigint>>;
}) => Model;

/** One edge of one clock of a model. */
interface Trigger {
  /** The place of the clock among the inputs. */
  readonly clock: number;
  readonly edge: Edge;
  /** For each input, a register that the edge loads. */
  readonly samples: readonly Probe[];
  readonly react: (inputs: ModelInputs) => void;
}

interface PlacedModel {
  readonly scope: Scope;
  readonly path: string;
  readonly model: Model;
  readonly inputs: readonly RtlSignal[];
  readonly triggers: readonly Trigger[];
}

/** Rounds granted beyond one for each model, which is what a chain of them needs. */
const spareRounds = 1000;

function plainParameter(parameter: Parameter): string | boolean | number | bigint {
  return parameter.kind === 'bits' ? numberOf(parameter.value.value, parameter.type) : parameter.value;
}

/**
 * Puts a register for each input below a black box. Once the engine has settled, the inputs are past the edge, and
 * only real flip-flops know what they were, whichever way the clock was made.
 */
function addSampler(scopes: Scope[], parent: Scope, inputs: readonly RtlSignal[], clock: number, edge: Edge): Probe[] {
  const netlist = new RtlNetlist('sampler');
  const ports = inputs.map(({ type }, index) => netlist.input(`input_${index}`, type));
  const registers = ports.map((port) => netlist.sig(`${port.name}_sample`, port.type, { clk: ports[clock], edge }));
  for (const [index, register] of registers.entries()) register.assign(ports[index]);
  const instance: Instance = {
    kind: 'instance',
    name: netlist.name,
    module: netlist,
    connections: ports.map((port, index) => ({ port, signal: inputs[index], offset: 0 })),
    parameters: new Map(),
    attributes: noAttributes,
  };
  const scope: Scope = { index: scopes.length, netlist, site: { parent, instance }, children: new Map() };
  parent.children.set(instance, scope);
  scopes.push(scope);
  return registers.map((signal) => ({ scope, signal }));
}

function place(scopes: Scope[], scope: Scope, path: string, factory: ModelFactory): PlacedModel {
  const given = [...(scope.site?.instance.parameters ?? [])].map(([name, each]) => [name, plainParameter(each)]);
  const model = factory({ path, parameters: Object.fromEntries(given) });
  if (!isRecord(model)) refuse(`the model of \`${path}\` must be an object, as in \`() => ({ outputs })\``);
  if (!model.outputs && !model.rising && !model.falling) {
    refuse(`the model of \`${path}\` has none of \`outputs\`, \`rising\` and \`falling\``);
  }
  if (model.outputs) checkFunction(`\`outputs\` of the model of \`${path}\``, model.outputs);
  const inputs = scope.netlist.ports.filter(({ direction }) => direction !== 'output');
  const triggers = (['rising', 'falling'] as const).flatMap((edge) => {
    const reactions = model[edge] ?? {};
    if (!isRecord(reactions)) refuse(`\`${edge}\` of the model of \`${path}\` holds a function for each clock port`);
    return Object.entries(reactions).map(([name, react]) => {
      checkFunction(`\`${edge}.${name}\` of the model of \`${path}\``, react);
      const clock = inputs.findIndex((port) => port.name === name && port.width === 1);
      const bits = inputs.flatMap((port) => (port.width === 1 ? [port.name] : []));
      if (clock < 0) refuse(`\`${scope.netlist.name}\` has no input \`${name}\` of one bit`, suggest(name, bits));
      return { clock, edge, react, samples: addSampler(scopes, scope, inputs, clock, edge) };
    });
  });
  return { scope, path, model, inputs, triggers };
}

/** Makes a model for each black box that has a factory under its path or else its module's name. Adds to `scopes`. */
export function placeModels(scopes: Scope[], factories: Readonly<Record<string, ModelFactory>>): PlacedModel[] {
  if (!isRecord(factories)) refuse('`models` is a plain object, by the name of a black box or the path of an instance');
  const boxes = scopes
    .filter(({ netlist, site }) => site && netlist.blackBox)
    .map((scope) => ({ scope, path: pathOf(scope).join('.') }));
  const names = new Set(boxes.flatMap(({ scope, path }) => [scope.netlist.name, path]));
  const byName = new Map(Object.entries(factories));
  for (const [name, factory] of byName) {
    if (!names.has(name)) refuse(`\`${scopes[0].netlist.name}\` has no black box \`${name}\``, suggest(name, names));
    checkFunction(`\`models.${name}\``, factory);
  }
  return boxes.flatMap(({ scope, path }) => {
    const factory = byName.get(path) ?? byName.get(scope.netlist.name);
    return factory ? [place(scopes, scope, path, factory)] : [];
  });
}

function inputsOf({ inputs }: PlacedModel, values: readonly Bits[]): ModelInputs {
  return Object.fromEntries(inputs.map(({ name, type }, index) => [name, numberOf(values[index].value, type)]));
}

function isEdge(edge: Edge, before: Bits, after: Bits): boolean {
  return !before.unknown && !after.unknown && after.value - before.value === (edge === 'rising' ? 1n : -1n);
}

/** A model with what it last saw and drove. */
interface Running extends PlacedModel {
  seen: readonly Levels[];
  readonly driven: Map<RtlSignal, Levels>;
}

export class Models {
  readonly #engine: Engine;
  readonly #all: readonly Running[];
  /** For each probe of the monitor, its model and its place among that model's inputs. */
  readonly #owners: readonly (readonly [Running, number])[];
  readonly #monitor: Monitor;

  constructor(engine: Engine, placed: readonly PlacedModel[]) {
    this.#engine = engine;
    this.#all = placed.map((each) => ({ ...each, seen: [], driven: new Map() }));
    this.#owners = this.#all.flatMap((each) => each.inputs.map((_, index) => [each, index] as const));
    this.#monitor = engine.monitor(
      this.#owners.map(([{ scope, inputs }, index]) => ({ scope, signal: inputs[index] })),
    );
    this.#catchUp();
    this.settle(engine.set(this.#all.flatMap((each) => this.#changedOutputs(each))));
  }

  /** Lets models and design answer each other until neither changes. `violation` is the outcome of the last step. */
  settle(violation: Violation | undefined): Violation | undefined {
    let outcome = violation;
    for (let round = 0; ; round++) {
      const changes = [...this.#changedInputs()].flatMap(([running, now]) => this.#react(running, now));
      if (changes.length === 0) return outcome;
      if (round > this.#all.length + spareRounds) failToSettle(changes.map(([probe]) => probe));
      const next = this.#engine.set(changes);
      // An assertion without a clock may be untrue only because a model has not answered yet.
      if (!outcome?.assertion.clock) outcome = next;
    }
  }

  /** The function that it returns is to be called after the engine has gone back. */
  save(): () => void {
    const restores = this.#all.map(({ model, triggers, path }) => {
      if (!model.save && triggers.length > 0) {
        const help = 'give it a `save` that keeps its state and returns a function that goes back to it';
        refuse(`a snapshot cannot hold the state of the model of \`${path}\``, help);
      }
      const restore = model.save?.();
      if (model.save) checkFunction(`the result of \`save\` in the model of \`${path}\``, restore);
      return restore;
    });
    return () => {
      for (const restore of restores) restore?.();
      for (const { driven } of this.#all) driven.clear();
      this.#catchUp();
    };
  }

  #catchUp(): void {
    for (const [running, now] of this.#changedInputs()) running.seen = now;
  }

  #changedInputs(): Map<Running, Levels[]> {
    const changed = new Map<Running, Levels[]>();
    this.#monitor((index, levels) => {
      const [running, input] = this.#owners[index];
      const now = changed.get(running) ?? [...running.seen];
      now[input] = levels;
      changed.set(running, now);
    });
    return changed;
  }

  #react(running: Running, now: readonly Levels[]): [Probe, Levels][] {
    const before = running.seen;
    running.seen = now;
    for (const { clock, edge, samples, react } of running.triggers) {
      if (!isEdge(edge, before[clock], now[clock])) continue;
      const sampled = samples.map((probe) => this.#engine.read(probe));
      react(inputsOf(running, sampled));
    }
    return this.#changedOutputs(running);
  }

  #changedOutputs(running: Running): [Probe, Levels][] {
    const { scope, model, path, seen, driven } = running;
    const { netlist } = scope;
    const outputs = model.outputs ? model.outputs(inputsOf(running, seen)) : {};
    if (!isRecord(outputs)) refuse(`\`outputs\` of the model of \`${path}\` must return an object of values by port`);
    const find = (name: string): RtlSignal => {
      const port = netlist.findSignal(name);
      if (port?.direction && port.direction !== 'input') return port;
      const known = netlist.ports.flatMap((each) => (each.direction === 'input' ? [] : [each.name]));
      refuse(`\`${netlist.name}\` has no output \`${name}\``, suggest(name, known));
    };
    const wanted = withoutPlace(
      () => Object.entries(outputs).flatMap(([name, given]) => portLevels(netlist, name, given, find)),
      `in the model of \`${path}\`, `,
    );
    return wanted.flatMap(([signal, levels]): [Probe, Levels][] => {
      const last = driven.get(signal);
      driven.set(signal, levels);
      return last && sameBits(last, levels) && last.floating === levels.floating ? [] : [[{ scope, signal }, levels]];
    });
  }
}

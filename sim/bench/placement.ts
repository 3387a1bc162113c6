/** Checks the models that a user gives for black boxes, and places them in a design before its engine is made. */

import { type Probe, pathOf, type Scope } from '../../flat/hierarchy.js';
import { numberOf } from '../../ir/core/bits.js';
import type { Edge, Instance, Parameter } from '../../ir/core/cells.js';
import { noAttributes } from '../../ir/core/declaration.js';
import { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/support/suggest.js';
import type { AnySettable } from '../port-types.js';
import { checkFunction, isRecord, refuse } from './misuse.js';

/** The signals of a black box's inputs and `inout`s, by name. Unknown bits read as 0. */
export type ModelInputs = Readonly<Record<string, bigint>>;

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

export interface PlacedModel {
  readonly scope: Scope;
  readonly path: string;
  readonly model: Model;
  readonly inputs: readonly RtlSignal[];
  readonly triggers: readonly Trigger[];
}

function plainParameter(parameter: Parameter): string | boolean | number | bigint {
  return parameter.kind === 'bits' ? numberOf(parameter.value.value, parameter.type) : parameter.value;
}

/**
 * Adds an instance inside a black box, with a register for each of its inputs. A model runs after the engine has
 * settled, when the inputs may have changed since the edge. These registers hold the values at the edge, however the
 * clock is made.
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

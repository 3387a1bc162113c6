/** Adds an instance to a netlist, and checks its connections and parameters. */
import { bitLength, known, mask } from '../core/bits.js';
import type { Connection, Instance, Parameter } from '../core/cells.js';
import { isSignal } from '../core/new-signal.js';
import { failDuplicate, NetlistStore } from '../core/store.js';
import { sint } from '../core/types.js';
import type { RtlNetlist } from '../netlist.js';
import type { Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import type { SourceLocation } from '../support/location.js';
import { suggest } from '../support/suggest.js';
import { assignmentsTo, busPlace, isPlain } from './assign.js';
import { attributesOf, checkName, checkOptions, type Documentation } from './declare.js';
import { typed } from './operands.js';

/** What each port of a module connects to, by the port's name. */
export type Connections = Readonly<Record<string, Operand | undefined>>;

/** A whole number is an integer and any other a real; `{ real: 2 }` forces a real, and a constant gives sized bits. */
export type ParameterValue = string | boolean | number | bigint | RtlSignal | { readonly real: number };

export interface InstanceOptions extends Pick<Documentation, 'attributes'> {
  /** For black boxes only. */
  readonly parameters?: Readonly<Record<string, ParameterValue>>;
}

/** Reserves the name of an instance or memory. */
export function reserveLabel(netlist: RtlNetlist, kind: string, name: string, location?: SourceLocation): void {
  const label = `${kind} named \`${checkName(name)}\``;
  if (netlist.labels.has(label)) failDuplicate(netlist, label, location, netlist.labels.get(label));
  netlist.labels.set(label, location);
}

function parameterOf(name: string, value: ParameterValue): Parameter {
  if (typeof value === 'string') return { kind: 'string', value };
  if (typeof value === 'boolean') return { kind: 'boolean', value };
  if (isSignal(value)) {
    if (!value.constant || value.width === 0)
      fail('parameter', `the parameter \`${name}\` must be a constant, not ${value}`);
    return { kind: 'bits', type: value.type, value: value.constant };
  }
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) {
    const integer = BigInt(String(value));
    // Integers have 32 bits in both languages.
    const width = bitLength(integer < 0n ? -integer : integer) + 1;
    if (width <= 32) return { kind: 'integer', value: Number(integer) };
    return { kind: 'bits', type: sint(width), value: known(integer & mask(width)) };
  }
  const real = typeof value === 'number' ? value : value?.real;
  if (!Number.isFinite(real)) fail('parameter', `the parameter \`${name}\` is no string, boolean, number or constant`);
  return { kind: 'real', value: real };
}

function connect(
  netlist: RtlNetlist,
  label: string,
  port: RtlSignal,
  operand: Operand,
  at?: SourceLocation,
): Connection {
  const view = netlist.own(typed(operand, port.type, () => `the port ${port} of \`${label}\``));
  if (port.direction === 'input') return { port, signal: view, offset: 0 };
  if (port.bus) {
    const { target, offset } = busPlace(view);
    return { port, signal: target, offset };
  }
  if (isPlain(view) && !view.isRegister() && !view.bus && view.direction !== 'input') {
    return { port, signal: view, offset: 0 };
  }
  const signal = netlist.addWire(port.type, { name: `${label}_${port.name}`, invented: true, location: at });
  // As a process, the assignment conflicts with any other driver, just as a direct connection does.
  const body = assignmentsTo(view, signal, at);
  netlist.drafts.append({ kind: 'process', name: signal.name, sensitivity: [signal], body, location: at });
  return { port, signal, offset: 0 };
}

export function addInstance(
  netlist: RtlNetlist,
  name: string,
  module: RtlNetlist,
  given: Connections,
  options: InstanceOptions,
  location: SourceLocation | undefined,
): Instance {
  if (!(module instanceof NetlistStore))
    fail('instance', `the instance \`${name}\` needs an \`RtlNetlist\` as its module`);
  if (netlist.drafts.conditional) {
    fail(
      'instance',
      `the instance \`${name}\` is inside a branch`,
      'hardware is always there: move it to the top level',
    );
  }
  checkOptions(options, ['parameters', 'attributes']);
  const operands = new Map(Object.entries(given ?? {}));
  for (const key of operands.keys()) {
    if (module.findSignal(key)?.direction) continue;
    const ports = module.ports.map((port) => port.name);
    fail('instance', `\`${module.name}\` has no port \`${key}\``, suggest(key, ports));
  }
  const missing = module.ports.filter(
    (p) => p.direction === 'input' && p.width > 0 && operands.get(p.name) === undefined,
  );
  if (missing.length > 0) {
    const message = `the instance \`${name}\` has no connection for ${missing.map(String).join(', ')}`;
    fail('instance', message, 'connect each input to a signal or a literal');
  }
  const parameters = new Map(Object.entries(options.parameters ?? {}).map(([key, v]) => [key, parameterOf(key, v)]));
  if (parameters.size > 0 && !module.blackBox) {
    const help = 'pass them to the function that builds the module';
    fail('instance', `\`${module.name}\` is no black box, so it takes no parameters`, help);
  }
  reserveLabel(netlist, 'an instance', name, location);
  const connections = module.ports.flatMap((port) => {
    const operand = operands.get(port.name);
    return operand === undefined || port.width === 0 ? [] : [connect(netlist, name, port, operand, location)];
  });
  const attributes = attributesOf(options);
  const instance: Instance = { kind: 'instance', name, module, connections, parameters, attributes, location };
  netlist.addCell(instance);
  return instance;
}

/** Instantiates a typed module, whose ports may be structs, arrays and bundles. */
import { addInstance, type InstanceOptions } from '../builder/instances.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import type { SourceLocation } from '../support/location.js';
import { suggest } from '../support/suggest.js';
import { type AnyIo, type Bundle, buildIo, type Io, isBundle, type Port, type Ports } from './ports.js';
import { accept, assemble, type InputOf, leavesOf, type ValueOf } from './shapes.js';

type KeysWhere<P, Kind> = { [K in keyof P]: P[K] extends Kind ? K : never }[keyof P];

/**
 * What an instance of a typed module connects to. Every input needs a value. An output or a bundle that is left out
 * gets wires of its own.
 */
export type ConnectionsOf<P> = {
  readonly [K in KeysWhere<P, Port<'input', unknown>>]: P[K] extends Port<'input', infer S> ? InputOf<S> : never;
} & {
  readonly [K in Exclude<keyof P, KeysWhere<P, Port<'input', unknown>>>]?: P[K] extends Port<
    'output' | 'inout',
    infer S
  >
    ? ValueOf<S>
    : P[K] extends Bundle<infer F>
      ? Io<F>
      : never;
};

function memberOf(owner: unknown, key: string): unknown {
  return typeof owner === 'object' && owner !== null && Object.hasOwn(owner, key) ? Reflect.get(owner, key) : undefined;
}

function checkKeys(ports: Ports, given: unknown, module: RtlNetlist): void {
  for (const [key, value] of Object.entries(given ?? {})) {
    const port = Object.hasOwn(ports, key)
      ? ports[key]
      : fail('instance', `\`${module.name}\` has no port \`${key}\``, suggest(key, Object.keys(ports)));
    if (isBundle(port)) checkKeys(port.ports, value, module);
  }
}

/** Instantiates a module that has described its ports, and returns what they are connected to. */
export function instantiate(
  netlist: RtlNetlist,
  name: string,
  module: RtlNetlist,
  ports: Ports,
  given: object = {},
  options: InstanceOptions = {},
  location?: SourceLocation,
): AnyIo {
  const connections = new Map<string, RtlSignal>();
  // Ports that were declared one by one, beside the described ones, connect by their plain names.
  const plain = Object.entries(given).filter(
    ([key]) => !Object.hasOwn(ports, key) && module.findSignal(key)?.direction,
  );
  checkKeys(
    ports,
    Object.fromEntries(Object.entries(given).filter(([key]) => !plain.some(([other]) => other === key))),
    module,
  );
  const io = buildIo(ports, ({ shape, direction }, port, path) => {
    const value = path.reduce(memberOf, given);
    const leaves = leavesOf(shape);
    const signals =
      value === undefined
        ? leaves.map(({ suffix, type, symbols }) =>
            netlist.addWire(type, { name: `${name}_${port}${suffix}`, invented: true, symbols, location }),
          )
        : accept(shape, value, `the port \`${port}\` of \`${name}\``);
    // A lone input that is left out stays unconnected, which is an error that names it.
    if (value !== undefined || direction !== 'input' || path.length > 1) {
      for (const [index, { suffix }] of leaves.entries()) connections.set(port + suffix, signals[index]);
    }
    return assemble(shape, signals);
  });
  addInstance(netlist, name, module, Object.fromEntries([...connections, ...plain]), options, location);
  return io;
}

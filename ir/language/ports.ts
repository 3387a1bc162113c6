/** Describes ports and bundles of ports. One description gives both a module's ports and their TypeScript types. */
import type { Documentation, WireOptions } from '../builder/declare.js';
import type { Direction } from '../core/declaration.js';
import { isSignal } from '../core/new-signal.js';
import { bitType, type Type } from '../core/types.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation, type SourceLocation } from '../support/location.js';
import { declareValue, type ValueOptions } from './declare.js';
import { assignValue, type InputOf, isAggregate, type Shape, signalsOf, type Value, type ValueOf } from './shapes.js';
import { entriesFor } from './struct.js';

export interface Port<D extends Direction = Direction, S = Shape> {
  readonly direction: D;
  readonly shape: S;
  readonly options: ValueOptions;
}

/** Ports that belong together. `Flipped` says whether their directions are turned around. */
export interface Bundle<F = Ports, Flipped extends boolean = boolean> {
  readonly ports: F;
  readonly flipped: Flipped;
}

export interface Ports {
  readonly [name: string]: Port | Bundle;
}

declare const portsTag: unique symbol;

/** The signals for some ports, by name. */
export type Io<P> = {
  readonly [K in keyof P]: P[K] extends Port<Direction, infer S>
    ? ValueOf<S>
    : P[K] extends Bundle<infer F>
      ? Io<F>
      : never;
} & { readonly [portsTag]?: P };

type Not<B> = B extends true ? false : true;

/** Every port under some ports and bundles, by its name in the HDL. */
export type PortList<P, Prefix extends string = '', Flipped = false> = {
  [K in keyof P & string]: P[K] extends Port<infer D, infer S>
    ? {
        name: `${Prefix}${K}`;
        shape: S;
        settable: D extends 'inout' ? true : D extends 'input' ? Not<Flipped> : Flipped;
      }
    : P[K] extends Bundle<infer F, infer Turned>
      ? PortList<F, `${Prefix}${K}_`, Turned extends true ? Not<Flipped> : Flipped>
      : never;
}[keyof P & string];

/** Describes an input of a module or bundle. */
export function input<S extends Shape = Type<1>>(shape?: S, options?: Documentation): Port<'input', NoInfer<S>>;
export function input(shape: Shape = bitType, options: Documentation = {}): Port {
  return { direction: 'input', shape, options };
}

/** Describes an output of a module or bundle. */
export function output<S extends Shape = Type<1>>(
  shape?: S,
  options?: Documentation & { readonly nopVal?: InputOf<NoInfer<S>> },
): Port<'output', NoInfer<S>>;
export function output(shape: Shape = bitType, options: ValueOptions = {}): Port {
  return { direction: 'output', shape, options };
}

/** Describes a bidirectional port. */
export function inout<W extends number = 1>(
  type?: Type<W>,
  options?: Documentation & Pick<WireOptions, 'pull'>,
): Port<'inout', Type<NoInfer<W>>>;
export function inout(shape: Type = bitType, options: Documentation = {}): Port {
  return { direction: 'inout', shape, options };
}

/** Groups ports. Give their directions as the side that leads sees them, such as a bus master or a stream's source. */
export function bundle<F extends Ports>(ports: F): Bundle<F, false> {
  return { ports, flipped: false };
}

/** The bundle as the other side sees it: inputs are outputs, and outputs are inputs. */
export function flip<F, Flipped extends boolean>(ports: Bundle<F, Flipped>): Bundle<F, Not<Flipped>>;
export function flip({ ports, flipped }: Bundle): Bundle {
  return { ports, flipped: !flipped };
}

export type StreamPorts<S> = {
  readonly valid: Port<'output', Type<1>>;
  readonly ready: Port<'input', Type<1>>;
  readonly data: Port<'output', S>;
};

/** The signals of a stream. */
export type Stream<S> = Io<StreamPorts<S>>;

/** A bundle that moves `data` on each clock edge at which `valid` and `ready` are 1, as its source sees it. */
export function stream<S extends Shape>(data: S): Bundle<StreamPorts<S>, false> {
  return bundle({ valid: output(), ready: input(), data: output(data) });
}

/** 1 while a stream moves its data. */
export function fires({ valid, ready }: { readonly valid: RtlSignal<1>; readonly ready: RtlSignal<1> }): RtlSignal<1> {
  return valid.and(ready);
}

/** What the signals of some ports are at run time. */
export interface AnyIo {
  readonly [name: string]: Value | AnyIo;
}

const describedBy = Symbol('ports');

function portsOf(io: unknown): Ports | undefined {
  return typeof io === 'object' && io !== null ? Reflect.get(io, describedBy) : undefined;
}

export function isBundle(port: Port | Bundle): port is Bundle {
  if (typeof port === 'object' && port !== null && ('ports' in port || 'direction' in port)) return 'ports' in port;
  return fail(
    'type',
    'expected a port or a bundle',
    'describe it with `input(type)`, `output(type)`, `inout(type)` or `bundle(…)`',
  );
}

const turned = { input: 'output', output: 'input', inout: 'inout' } as const;

/** The signals that `make` gives for each port. It gets the port's name in the HDL, and the keys that lead to it. */
export function buildIo(
  ports: Ports,
  make: (port: Port, name: string, path: readonly string[]) => Value,
  path: readonly string[] = [],
  flipped = false,
): AnyIo {
  const entries = Object.entries(ports).map(([key, port]) => {
    const here = [...path, key];
    if (isBundle(port)) return [key, buildIo(port.ports, make, here, flipped !== port.flipped)];
    const { doc, attributes, lints } = port.options;
    // An input has no value to fall back on.
    const faced =
      flipped && port.direction !== 'inout'
        ? { ...port, direction: turned[port.direction], options: { doc, attributes, lints } }
        : port;
    return [key, make(faced, here.join('_'), here)];
  });
  return Object.freeze(Object.defineProperty(Object.fromEntries(entries), describedBy, { value: ports }));
}

export function declarePorts(netlist: RtlNetlist, ports: Ports, location: SourceLocation | undefined): AnyIo {
  const io = buildIo(ports, ({ shape, direction, options }, name) =>
    declareValue(netlist, name, shape, direction, options, location),
  );
  netlist.portDescriptions = { ...netlist.portDescriptions, ...ports };
  return io;
}

export function declareBundle(
  netlist: RtlNetlist,
  name: string,
  { ports }: Bundle,
  location: SourceLocation | undefined,
): AnyIo {
  return buildIo(ports, ({ shape }, wire) => declareValue(netlist, wire, shape, undefined, {}, location), [name]);
}

function isValue(value: unknown): value is Value {
  return isSignal(value) || isAggregate(value);
}

function join(ports: Ports, leader: unknown, follower: unknown, location: SourceLocation | undefined): void {
  const [leading, following] = [leader, follower].map((side) =>
    entriesFor(Object.keys(ports), side, 'each side of `connect`', 'port'),
  );
  for (const [index, [key, port]] of Object.entries(ports).entries()) {
    const forward = isBundle(port) ? !port.flipped : port.direction === 'output';
    const [from, to] = forward ? [leading[index], following[index]] : [following[index], leading[index]];
    if (isBundle(port)) join(port.ports, from, to, location);
    else if (port.direction === 'inout' || !isValue(to)) {
      fail('connect', `\`connect\` cannot join \`${key}\``, 'give a bus to both sides when you instantiate them');
    } else if (signalsOf(to).some(({ direction }) => direction === 'input')) {
      fail(
        'connect',
        `\`connect\` would drive the input ${signalsOf(to)[0]}`,
        'the side that leads, such as the source of a stream, comes first',
      );
    } else assignValue(to, from, location);
  }
}

/** Joins two sets of signals of one bundle. Its outputs flow from `leader` to `follower`, and its inputs back. */
export function connect<B extends { readonly [portsTag]?: unknown }>(leader: B, follower: NoInfer<B>): void {
  const ports = portsOf(leader) ?? fail('connect', '`connect` joins bundles', 'join single values with `assign`');
  join(ports, leader, follower, callerLocation());
}

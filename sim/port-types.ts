/**
 * The TypeScript types of the names and values that a simulator takes. For a netlist without typed ports, any name is
 * allowed.
 */

import type { PortList } from '../ir/language/ports.js';
import type { Composite, PlainOf } from '../ir/language/shapes.js';
import type { Literal } from '../ir/signal.js';

/** Plain data in which a `number` or `boolean` may stand for a `bigint`. */
type Loose<T> = T extends bigint ? Literal : T extends string ? T : { readonly [K in keyof T]: Loose<T[K]> };

/** What `set` takes for a shape. For a plain signal, a string holds binary digits, `x` and `z`. */
type Settable<S> = S extends Composite ? Loose<PlainOf<S>> : Literal | string;

/** What `set` takes where the shape is not known. */
export type AnySettable = Literal | string | object;

type Listed = { name: string; shape: unknown; settable: boolean };

/** The values that `set` takes, by input. */
export type Inputs<P> = unknown extends P
  ? Record<string, AnySettable>
  : {
      [Entry in PortList<P> & Listed as Entry['settable'] extends true ? Entry['name'] : never]: Settable<
        Entry['shape']
      >;
    };

/** The values that `get` gives, by port or by a path into an instance. */
export type Readable<P> = unknown extends P
  ? Record<string, bigint>
  : { [Entry in PortList<P> & Listed as Entry['name']]: PlainOf<Entry['shape']> } & Record<
      `${string}.${string}`,
      bigint
    >;

type StreamsIn<Ports> = { [K in keyof Ports as K extends `${infer Name}_data` ? Name : never]: Ports[K] };

/** The items that `send` takes, by stream. */
export type Sendable<P> = unknown extends P ? Record<string, AnySettable> : StreamsIn<Inputs<P>>;

/** The items that `receive` and `monitor` give, by stream. */
export type Receivable<P> = unknown extends P
  ? Record<string, bigint>
  : StreamsIn<Readable<P>> & Record<`${string}.${string}`, bigint>;

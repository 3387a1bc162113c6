/** The type of a design in the conformance kit, and helpers to write one. */

import { bitType, type Type } from '../../ir/core/types.js';
import { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';

/** Binary digits by port name, most significant first. */
export type PortValues = Readonly<Record<string, string>>;

/** A design of the kit, with what its vectors must respect. */
export interface KitDesign {
  readonly name: string;
  /** Returns the definitions of its black boxes, if it has any. */
  build(m: RtlNetlist): readonly RtlNetlist[] | undefined;
  /** Each clock or gate with its idle level. They change alone, and pulse in this order after each change of data. */
  readonly clocks?: PortValues;
  /** Inputs of the first cycle. Nothing is checked before its end, since tools differ on a reset held from time 0. */
  readonly reset?: PortValues;
  /** Inputs that take the place of the random ones in a cycle. */
  fixed?(cycle: number): PortValues;
}

/** The names of ports have a prefix, so that no language reserves them. */
export function inputOf(m: RtlNetlist, name: string, type: Type = bitType): RtlSignal {
  return m.input(`i_${name}`, type);
}

/** Gives each value an output. */
export function show(m: RtlNetlist, values: Readonly<Record<string, RtlSignal>>): undefined {
  for (const [name, value] of Object.entries(values)) m.output(`o_${name}`, value.type).assign(value);
}

export function moduleOf(name: string, build: (m: RtlNetlist) => void): RtlNetlist {
  const netlist = new RtlNetlist(name);
  build(netlist);
  return netlist;
}

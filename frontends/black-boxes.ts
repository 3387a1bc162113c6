/** The netlists for modules that have no body. */
import { type Direction, noAttributes, singleBitVector } from '../ir/core/declaration.js';
import { typeOf } from '../ir/core/types.js';
import { RtlNetlist } from '../ir/netlist.js';
import type { SourceLocation } from '../ir/support/location.js';

export interface PortShape {
  readonly name: string;
  readonly direction: Direction;
  readonly signed: boolean;
  readonly width: number;
  /** Whether it is declared with a range, as far as that is known. */
  readonly vector?: boolean;
}

/** One netlist for each black box. If parameters change the widths of its ports, each set of widths gets its own. */
export class BlackBoxes {
  readonly #netlists = new Map<string, RtlNetlist>();

  /** The black box with the given ports, each as wide as `widths` says, if it does. */
  for(
    name: string,
    shapes: readonly PortShape[],
    widths: ReadonlyMap<string, number>,
    location?: SourceLocation,
  ): RtlNetlist {
    const ports = shapes.map((shape) => ({ ...shape, width: widths.get(shape.name) || shape.width }));
    const key = JSON.stringify([name, ports]);
    let netlist = this.#netlists.get(key);
    if (!netlist) {
      netlist = new RtlNetlist(name, { blackBox: true });
      netlist.imported = true;
      netlist.location = location;
      for (const { signed, width, vector, ...details } of ports) {
        const attributes = vector && width === 1 ? new Map([[singleBitVector, true]]) : noAttributes;
        netlist.addWire(typeOf(signed, width), { ...details, attributes });
      }
      this.#netlists.set(key, netlist);
    }
    return netlist;
  }
}

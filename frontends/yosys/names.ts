/** In a Yosys netlist, one bit can belong to many named nets. This file decides which name a register or wire gets. */

import type { Bits } from '../../ir/core/bits.js';
import type { Declaration } from '../../ir/core/declaration.js';
import { type Type, typeOf, uint } from '../../ir/core/types.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo, sameMembers } from '../../ir/support/collections.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { type Bit, bitsFromDigits, constantValue, isUndefined, type Run, runsOf, unknown } from './bit.js';
import type { Module, Net } from './parse.js';
import { attributesFrom, digitsOf, isMarked, locationFrom } from './values.js';

export type Details = Partial<Declaration>;

/** Ports keep their sign. All else is unsigned, so that a named wire holds the very expression that its readers use. */
export function typeOfNet({ direction, signed, bits }: Net): Type {
  return typeOf(signed && direction !== undefined, bits.length);
}

/** The index by which the source knows a bit of a net. */
function sourceIndex({ offset, upto, bits }: Net, position: number): number {
  return offset + (upto ? bits.length - 1 - position : position);
}

/**
 * The variables that the source declares as state. For each that a process assigns, `proc` leaves a net such as
 * `$0\count[7:0]` with the value to load, which is the variable itself only where that is combinational.
 */
function declaredRegisters(nets: readonly Net[]): Set<Net> {
  const byName = new Map(nets.filter((net) => !net.hidden).map((net) => [net.name, net]));
  const registers = new Set<Net>();
  for (const { name, hidden, bits } of nets) {
    const match = hidden && name.startsWith('$0\\') ? /^\$0\\(.+)\[\d+:(\d+)\]/.exec(name) : null;
    const net = match && byName.get(match[1]);
    if (net && net.bits[Number(match[2])] !== bits[0]) registers.add(net);
  }
  return registers;
}

export class Names {
  /** The nets that have a name in the source. If several have the same bit, the earliest one names it. */
  readonly #nets: Net[];
  /** By bit: 0 for none, or else one more than the index of the best net that has it. */
  readonly #ownerNumbers: Int32Array;
  readonly #positions: Int32Array;
  readonly #byLowestBit = new Map<Bit, Net[]>();
  readonly #initial = new Map<Bit, Bit>();
  readonly #marked: ReadonlySet<Net>;
  readonly #claimed = new Set<Net>();
  readonly #ports = new Map<Net, RtlSignal>();

  constructor(
    private readonly module: Module,
    private readonly netlist: RtlNetlist,
  ) {
    const registers = declaredRegisters(module.nets);
    this.#marked = new Set(module.nets.filter(isMarked));
    const rankOf = (net: Net): number => {
      if (registers.has(net)) return 0;
      // A register must carry the mark of its net, or else it would be merged or removed under another name.
      if (this.#marked.has(net)) return net.direction ? 1 : 2;
      if (net.direction) return 3;
      // In a flattened design the name with the shortest path is the one nearest to the top.
      return ('init' in net.attributes ? 3 : 4) + 2 * net.name.split('.').length;
    };
    const ranked = module.nets.filter((net) => !net.hidden).map((net) => ({ net, rank: rankOf(net) }));
    this.#nets = ranked.sort((left, right) => left.rank - right.rank).map(({ net }) => net);
    this.#ownerNumbers = new Int32Array(module.bitLimit);
    this.#positions = new Int32Array(module.bitLimit);
    for (const [index, net] of this.#nets.entries()) {
      if (net.bits[0] >= 0) appendTo(this.#byLowestBit, net.bits[0], net);
      for (let position = 0; position < net.bits.length; position++) {
        const bit = net.bits[position];
        if (bit < 0 || this.#ownerNumbers[bit] !== 0) continue;
        this.#ownerNumbers[bit] = index + 1;
        this.#positions[bit] = position;
      }
    }
    for (const { bits, attributes } of module.nets) {
      if (attributes.init === undefined) continue;
      for (const [position, value] of bitsFromDigits(digitsOf(attributes.init) ?? '', bits.length, unknown).entries()) {
        if (bits[position] >= 0 && !isUndefined(value)) this.#initial.set(bits[position], value);
      }
    }
  }

  /** The public nets that no register or wire has taken. */
  get unclaimed(): Net[] {
    return this.module.nets.filter((net) => !net.hidden && !this.#claimed.has(net));
  }

  /** The nets that are marked to stay and that no register or wire has taken, hidden ones too. */
  get unclaimedMarked(): Net[] {
    return [...this.#marked].filter((net) => !this.#claimed.has(net));
  }

  locationOf(net: Net): SourceLocation | undefined {
    return locationFrom(net.attributes, this.module.definition.origin.fileName);
  }

  detailsOf(net: Net): Details {
    const { name, direction, attributes } = net;
    return { name, direction, attributes: attributesFrom(attributes), location: this.locationOf(net) };
  }

  /** What the `init` attributes say of some bits, unless they say nothing. */
  initialValue(bits: readonly Bit[]): Bits | undefined {
    if (this.#initial.size === 0 || !bits.some((bit) => this.#initial.has(bit))) return undefined;
    return constantValue(bits.map((bit) => this.#initial.get(bit) ?? unknown));
  }

  #ownerOf(bit: Bit): Net | undefined {
    return bit < 0 || this.#ownerNumbers[bit] === 0 ? undefined : this.#nets[this.#ownerNumbers[bit] - 1];
  }

  /** Whether two bits are neighbours in their best net, or both lack a name. */
  #continues(lower: Bit, upper: Bit): boolean {
    const owner = this.#ownerOf(lower);
    return owner === this.#ownerOf(upper) && (!owner || this.#positions[upper] === this.#positions[lower] + 1);
  }

  #exactNet(bits: readonly Bit[], accepts: (net: Net) => boolean): Net | undefined {
    return this.#byLowestBit.get(bits[0])?.find((net) => {
      const free = !this.#claimed.has(net) && (net.direction ?? 'output') === 'output';
      return free && accepts(net) && sameMembers(net.bits, bits) && !this.#hidesMark(net);
    });
  }

  /** Whether a net without a mark has bits that belong to a net with one. */
  #hidesMark(net: Net): boolean {
    if (this.#marked.size === 0 || this.#marked.has(net)) return false;
    return net.bits.some((bit) => this.#marked.has(this.#ownerOf(bit) ?? net));
  }

  /** Cuts a vector into runs that each have a name or are part of one. */
  namedRuns(bits: readonly Bit[]): Run[] {
    if (this.#exactNet(bits, () => true)) return [{ low: 0, width: bits.length }];
    return runsOf(bits.length, (position) => this.#continues(bits[position - 1], bits[position]));
  }

  /** The longest run of accepted bits around `bits[start]`: within its best net, or if it has none within `bits`. */
  runAround(bits: readonly Bit[], start: number, limit: number, accepts: (bit: Bit) => boolean): Bit[] {
    const owner = this.#ownerOf(bits[start]);
    const vector = owner?.bits ?? bits;
    const initialized = this.#initial.has(bits[start]);
    const seen = new Set([bits[start]]);
    const joins = (bit: Bit | undefined): boolean => {
      if (bit === undefined || seen.has(bit) || !accepts(bit) || this.#ownerOf(bit) !== owner) return false;
      seen.add(bit);
      return this.#initial.has(bit) === initialized;
    };
    let low = owner ? this.#positions[bits[start]] : start;
    let end = low + 1;
    while (owner && joins(vector[low - 1])) low--;
    while ((owner || end < limit) && joins(vector[end])) end++;
    return vector.slice(low, end);
  }

  /** How messages refer to a bit. */
  describe(bit: Bit): string {
    const owner = this.#ownerOf(bit);
    if (!owner) return 'a net without a name';
    return `\`${owner.name}${owner.bits.length > 1 ? `[${sourceIndex(owner, this.#positions[bit])}]` : ''}\``;
  }

  /** Takes the best free net that has exactly these bits. */
  claim(bits: readonly Bit[], accepts: (net: Net) => boolean = () => true): Net | undefined {
    const net = this.#exactNet(bits, accepts);
    if (net) this.#claimed.add(net);
    return net;
  }

  /** Takes a net that is no port, and declares its wire. */
  claimWire(net: Net): RtlSignal {
    this.#claimed.add(net);
    const details = this.detailsOf(net);
    return this.netlist.addWire(typeOfNet(net), net.hidden ? { ...details, name: '', invented: true } : details);
  }

  claimPort(net: Net): RtlSignal {
    this.#claimed.add(net);
    return this.portOf(net);
  }

  /** An invented name such as `state_7_4` for bits that are part of a net, with that net's attributes. */
  pieceDetails(bits: readonly Bit[]): Details | undefined {
    const owner = this.#ownerOf(bits[0]);
    if (!owner || !bits.every((bit, index) => index === 0 || this.#continues(bits[index - 1], bit))) return undefined;
    const offset = this.#positions[bits[0]];
    const ends = new Set([sourceIndex(owner, offset + bits.length - 1), sourceIndex(owner, offset)]);
    const name = [owner.name, ...ends].join('_');
    const pieceOf = { name: owner.name, offset };
    return { ...this.detailsOf(owner), name, invented: true, direction: undefined, pieceOf };
  }

  setPort(net: Net, signal: RtlSignal): void {
    this.#ports.set(net, signal);
  }

  portOf(net: Net): RtlSignal {
    const signal = this.#ports.get(net);
    if (!signal) throw new Error(`the port \`${net.name}\` is used before it is declared`);
    return signal;
  }

  /** A wire for the caller to drive: the port or net that has exactly these bits, a piece of one, or else `otherwise`. */
  wireFor(bits: readonly Bit[], type: Type, otherwise: Details = {}): RtlSignal {
    const net = this.claim(bits, (each) => !each.direction || each.signed === type.signed);
    if (net?.direction) return this.portOf(net);
    return this.netlist.addWire(type, net ? this.detailsOf(net) : (this.pieceDetails(bits) ?? otherwise));
  }

  /** Like {@link wireFor}, of whichever sign a port has. */
  undrivenWireFor(bits: readonly Bit[]): RtlSignal {
    const port = this.claim(bits, (each) => each.direction !== undefined);
    return port ? this.portOf(port) : this.wireFor(bits, uint(bits.length));
  }
}

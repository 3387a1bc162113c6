/** Connects the ports of instances to nets. */
import type { Instance as InstanceCell } from '../../../ir/core/cells.js';
import { sameType } from '../../../ir/core/types.js';
import { cast, concatenate } from '../../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Machine } from '../execute/machine.js';
import type { Instance, UnknownInstance } from '../model/design.js';
import type { Expression } from '../model/tree.js';
import { numberBits, plain, resized, sliceOf, type Value } from '../model/values.js';
import { unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import type { Builder } from './builder.js';
import type { Link } from './net.js';
import { endOf, type Run } from './runs.js';
import { type Target, targetsOf, within } from './targets.js';
import type { Tristates } from './tristates.js';

/** The signals of a port, from the lowest bit up. */
export type PortSignals = readonly (Run & { readonly signal: RtlSignal })[];

export interface Surroundings {
  readonly builder: Builder;
  readonly tristates: Tristates;
  drive(targets: readonly Target[], value: Value, at: Position, weak?: boolean): void;
}

export class InstanceLowering {
  readonly links: Link[] = [];

  constructor(
    readonly part: Instance | UnknownInstance,
    readonly module: RtlNetlist,
    readonly around: Surroundings,
  ) {}

  #wireFor(port: RtlSignal): RtlSignal {
    return this.around.builder.addWire(port.type, `${this.part.name}_${port.name}`, this.part.at);
  }

  /** `cut` asks for the port to be split at a bit. The design is then lowered again. */
  connect(
    machine: Machine,
    signals: PortSignals,
    actual: Expression,
    at: Position,
    cut?: (offset: number) => void,
  ): void {
    const [{ signal: first }] = signals;
    const targets = first.direction === 'input' ? undefined : targetsOf(machine, actual);
    if (first.direction === 'output' && !targets)
      unsupported(at, 'an output port connected at an index that is a signal');
    const width = endOf(signals[signals.length - 1]);
    const isReadOnly = ({ net }: Target): boolean => net.signal.direction === 'input' || net.variable.usage.procedural;
    if (!targets || (first.direction === 'inout' && targets.length > 0 && targets.every(isReadOnly))) {
      const value = resized(machine.evaluate(actual), width, actual.type.signed);
      for (const each of signals) this.#feed(each.signal, sliceOf(value, each.offset, each.width), at);
    } else if (signals.some(({ signal }) => signal.bus)) this.#join(signals, targets, actual.type.width, at, cut);
    else if (!this.#connectDirectly(signals, targets, actual.type.width)) {
      const wires = signals.map(({ signal }) => this.#link(signal, this.#wireFor(signal)).signal);
      this.around.drive(
        targets,
        resized(plain(concatenate(wires.reverse())), actual.type.width, first.type.signed),
        at,
      );
    }
  }

  #link(port: RtlSignal, signal: RtlSignal): Link {
    const link = { port, signal, offset: 0 };
    this.links.push(link);
    return link;
  }

  /** A `z` goes into the instance on a bus of its own. */
  #feed(port: RtlSignal, value: Value, at: Position): void {
    const { builder, tristates } = this.around;
    if (port.bus || value.z) tristates.add(this.#link(port, this.#wireFor(port)).signal, { offset: 0, value, at });
    else this.#link(port, builder.own(cast(value.bits, port.type.signed)));
  }

  #connectDirectly([{ signal: port }, other]: PortSignals, targets: readonly Target[], width: number): boolean {
    if (other || targets.length !== 1 || targets[0].width !== port.width || width !== port.width) return false;
    const [{ net }] = targets;
    const { usage, netType = 'wire' } = net.variable;
    const isFree =
      usage.writers === 1 && !net.isShared && !net.mask && netType === 'wire' && net.signal.direction !== 'input';
    if (!isFree || net.isOutputOfInstance || !sameType(net.signal.type, port.type)) return false;
    net.isOutputOfInstance = true;
    this.#link(port, net.signal);
    return true;
  }

  #join(
    signals: PortSignals,
    targets: readonly Target[],
    width: number,
    at: Position,
    cut?: (offset: number) => void,
  ): void {
    for (const piece of signals) {
      const { signal: port, offset } = piece;
      const touched = targets.filter(({ from, width }) => from < endOf(piece) && offset < from + width);
      const cuts = touched
        .flatMap(({ from, width }) => [from, from + width])
        .filter((bit) => bit > offset && bit < endOf(piece));
      if (cuts.length > 0 && !cut) {
        unsupported(
          at,
          `the bidirectional port ${port} of a black box on bits of several vectors`,
          'connect it to one vector, or to one slice of a vector',
        );
      }
      for (const bit of cuts) cut?.(bit);
      if (cuts.length > 0 || touched.length === 0) continue;
      const [{ net, from, offset: low }] = touched;
      const link = this.#link(port, port.bus ? net.signal : this.#wireFor(port));
      const run = { offset: low + offset - from, width: piece.width };
      if (port.bus) net.joins.push({ kind: 'join', at, link, ...run });
      else this.around.drive([{ net, from: 0, ...run }], plain(link.signal), at);
    }
    const end = endOf(signals[signals.length - 1]);
    const [{ signal: first }] = signals;
    if (width <= end || first.direction === 'inout') return;
    if (first.type.signed) unsupported(at, 'a signed tri-state output on a wider net');
    this.around.drive(within(targets, { offset: end, width: width - end }), plain(numberBits(width, 0n)), at);
  }

  /** Adds the cell, once the buses have been resolved. */
  finish(): InstanceCell {
    const { module, part } = this;
    const { builder } = this.around;
    const { name, parameters, attributes, at } = part;
    const links = new Map(this.links.map((link) => [link.port, link]));
    // An open input of a black box may have a default. That of any other module reads `x`.
    const open = (port: RtlSignal): Link[] =>
      port.direction === 'input' && !module.blackBox ? [{ port, signal: this.#wireFor(port), offset: 0 }] : [];
    const connections = module.ports.flatMap((port) => links.get(port) ?? open(port));
    const cell: InstanceCell = {
      kind: 'instance',
      name,
      module,
      connections,
      parameters,
      attributes,
      location: builder.locate(at),
    };
    builder.netlist.addCell(cell);
    return cell;
  }
}

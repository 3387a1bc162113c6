/** Declares the signals for the variables of a module: one for a vector or a port, and one for each element of an array. */
import { bitRange } from '../../../ir/core/bits.js';
import type { Declaration, Direction, Symbols } from '../../../ir/core/declaration.js';
import { typeOf, uint } from '../../../ir/core/types.js';
import { concatenate } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { limits } from '../../../ir/support/limits.js';
import type { Storage } from '../execute/storage.js';
import type { Variable } from '../model/tree.js';
import { type EnumType, indexAt, lengthOf, type Type, unpackedParts } from '../model/types.js';
import { numberBits, withZ, zOf } from '../model/values.js';
import { overLimit, unsupported } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import type { Builder } from './builder.js';
import { Net } from './net.js';
import type { PowerUp } from './power-up.js';
import type { Run } from './runs.js';

/** The nets of one variable, from its lowest bit up. */
export class Nets implements Storage {
  readonly kind = 'slots';

  constructor(
    readonly variable: Variable,
    readonly nets: readonly Net[],
  ) {}

  slotAt(offset: number): Net {
    const { nets } = this;
    const guess = nets[Math.floor(offset / nets[0].width)];
    if (guess && guess.offset <= offset && offset < guess.offset + guess.width) return guess;
    return nets.findLast((net) => net.offset <= offset) ?? nets[0];
  }
}

const symbolTables = new WeakMap<EnumType, Symbols>();

function symbolsOf(type: Type, name: string): Symbols | undefined {
  if (type.kind !== 'enum') return undefined;
  const members = type.members
    .filter(({ bits }) => bits.unknown === 0n)
    .map(({ name, bits }) => [bits.value, name] as const);
  const symbols = symbolTables.get(type) ?? { name: type.name ?? name, members: new Map(members) };
  symbolTables.set(type, symbols);
  return symbols;
}

/** Such as `[2][0]`. */
function indicesOf(type: Type, position: number): string {
  let rest = position;
  const indices = unpackedParts(type)
    .dimensions.toReversed()
    .map((dimension) => {
      const index = indexAt(dimension, rest % lengthOf(dimension));
      rest = Math.floor(rest / lengthOf(dimension));
      return `[${index}]`;
    });
  return indices.reverse().join('');
}

export class Variables {
  readonly all: Net[] = [];
  /** For each port, its signals from the lowest bit up. There are several if an instance connects it to several buses. */
  readonly ports = new Map<Variable, (Run & { readonly signal: RtlSignal })[]>();

  constructor(
    readonly builder: Builder,
    readonly powerUp: PowerUp,
    /** The variables that a port of an instance may drive as a bus. */
    readonly shared: ReadonlySet<Variable>,
    readonly isTop: boolean,
  ) {}

  declarePort(variable: Variable, direction: Direction, cuts: ReadonlySet<number> = new Set()): Nets {
    const { name, type, usage, at } = variable;
    if (type.kind === 'real') unsupported(at, 'a port of type `real`');
    const ends = [0, ...[...cuts].sort((left, right) => left - right), type.width];
    const runs = ends.slice(1).map((end, index) => ({ offset: ends[index], width: end - ends[index] }));
    // A variable holds its own value, whatever else drives the net outside. So the port is a bus beside it.
    const isApart = usage.floats && usage.procedural;
    const nets = runs.map((run) => {
      const details = { name: runs.length > 1 ? name + bitRange(run.offset, run.width) : name, direction };
      return this.#declare(
        isApart ? { ...variable, netType: 'wire', usage: { ...usage, procedural: false, clocked: false } } : variable,
        run,
        details,
      );
    });
    this.ports.set(variable, nets);
    if (runs.length > 1) {
      const whole = this.builder.netlist.addWire(uint(type.width), { name, location: this.builder.locate(at) });
      this.builder.assign(whole, concatenate(nets.map(({ signal }) => signal).reverse()), at);
    }
    if (!isApart) return new Nets(variable, nets);
    const inner = nets.map((port) => {
      const net = this.#declare(variable, port, { name: `${name}_value`, invented: true });
      const value = withZ(net.initial(at), net.mask?.initial(at));
      port.drives.push({ kind: 'drive', at, order: 0, offset: 0, width: net.width, value, weak: false });
      return net;
    });
    return new Nets(variable, inner);
  }

  declare(variable: Variable): Nets {
    const { name, type, at } = variable;
    const { width } = unpackedParts(type).element;
    const count = type.width / width;
    if (count > readerLimits.elements) {
      const help =
        'a memory is written one word at a time, by non-blocking assignments on a clock, with no asynchronous reset';
      overLimit(at, `\`${name}\` cannot be a memory, and has more than ${readerLimits.elements} elements`, help);
    }
    const element = (position: number): Net =>
      this.#declare(variable, { offset: position * width, width }, { name: name + indicesOf(type, position) });
    // Arrays mostly count up from the left, and their signals should too.
    return new Nets(variable, Array.from({ length: count }, (_, step) => element(count - 1 - step)).reverse());
  }

  #declare(variable: Variable, { offset, width }: Run, given: Partial<Declaration> & { readonly name: string }): Net {
    const { builder } = this;
    const { usage, attributes, at } = variable;
    const { name, direction } = given;
    if (width > limits.width)
      overLimit(at, `\`${name}\` has ${width} bits, which is over the limit of ${limits.width}`);
    const { element } = unpackedParts(variable.type);
    const isElement = width === element.width;
    // Ports keep their sign. All else is unsigned, since each operator says how it reads its operands.
    const type = typeOf(direction !== undefined && isElement && element.signed, width);
    const invented =
      !direction && (given.invented || variable.invented || builder.netlist.findSignal(name) !== undefined);
    const symbols = isElement && !(direction && this.isTop) ? symbolsOf(element, name) : undefined;
    const details = { name, direction, invented, attributes, symbols, location: builder.locate(at) };
    const isRegister = usage.clocked && (direction ?? 'output') === 'output';
    const net = new Net(
      variable,
      offset,
      isRegister ? builder.netlist.addRegister(type, details) : builder.netlist.addWire(type, details),
    );
    net.isShared = direction === 'inout' || (this.shared.has(variable) && !usage.procedural);
    const powerUp =
      direction === 'input' || variable.netType ? undefined : this.powerUp.valueOf(variable, offset, width);
    net.powerUp = powerUp?.bits;
    if (powerUp && usage.writers === 0 && !net.isShared && attributes.size === 0) net.value = powerUp.bits;
    this.all.push(net);
    if (!usage.floats || net.isShared || direction === 'input') return net;
    const maskDetails = builder.invented(`${variable.name}_floats`, at);
    net.mask = new Net(
      variable,
      offset,
      isRegister
        ? builder.netlist.addRegister(uint(width), maskDetails)
        : builder.netlist.addWire(uint(width), maskDetails),
    );
    net.mask.powerUp = variable.netType ? numberBits(width, -1n) : powerUp && zOf(powerUp);
    return net;
  }
}

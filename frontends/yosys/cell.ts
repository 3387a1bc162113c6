import type { Named, YosysCell, YosysDirection, YosysValue } from '../../ir/formats/yosys-json.js';
import { failAt, type Span, spanAt } from '../../ir/support/diagnostics.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { type Bit, bitsFromDigits } from './bit.js';
import { digitsOf, isSet, locationFrom, plainName, textOf, type Values } from './values.js';

/** Ties a netlist to the files that the user knows. */
export interface Origin {
  /** The place of a member of the JSON, by its keys from the root. Empty when the user never saw the JSON. */
  locate(keys: readonly string[]): Span[];
  /** The user's name for a file that Yosys read. */
  fileName(file: string): string;
}

export const noValues: Values = Object.freeze({});

/** A cell of a Yosys netlist. Its accessors refuse what does not fit the cell's type. */
export class Cell {
  readonly type: string;
  readonly parameters: Values;
  readonly attributes: Values;
  readonly directions: Named<YosysDirection> | undefined;
  readonly hidden: boolean;

  constructor(
    readonly key: string,
    private readonly json: YosysCell,
    readonly ports: Named<readonly Bit[]>,
    private readonly parent: { readonly key: string; readonly origin: Origin },
  ) {
    this.type = json.type;
    this.parameters = json.parameters ?? noValues;
    this.attributes = json.attributes ?? noValues;
    this.directions = json.port_directions;
    this.hidden = Boolean(json.hide_name ?? key[0] === '$');
  }

  /** The same cell on other nets. */
  withBits(replace: (bit: Bit) => Bit): Cell {
    const ports = Object.entries(this.ports).map(([port, bits]) => [port, bits.map(replace)]);
    return this.withPorts(Object.fromEntries(ports));
  }

  withPorts(ports: Named<readonly Bit[]>, directions = this.directions): Cell {
    return new Cell(this.key, { ...this.json, port_directions: directions }, ports, this.parent);
  }

  /** Another cell, which messages and locations trace back to this one. */
  derived(type: string, ports: Named<readonly Bit[]>, parameters = noValues): Cell {
    return new Cell(this.key, { ...this.json, type, parameters }, ports, this.parent);
  }

  get location(): SourceLocation | undefined {
    return locationFrom(this.attributes, this.parent.origin.fileName);
  }

  /** The cell's place in the source, or failing that in the JSON. */
  spans(label?: string): Span[] {
    const { key, origin } = this.parent;
    return spanAt(this.location ?? origin.locate(['modules', key, 'cells', this.key])[0], label);
  }

  toString(): string {
    const type = `\`${plainName(this.type)}\``;
    return this.hidden ? `a ${type} cell` : `the ${type} cell \`${plainName(this.key)}\``;
  }

  unsupported(message: string, help?: string): never {
    failAt(this.spans(), 'unsupported', message, help);
  }

  malformed(fault: string): never {
    const { key, origin } = this.parent;
    const spans = origin.locate(['modules', key, 'cells', this.key]);
    failAt(spans.length > 0 ? spans : this.spans(), 'netlist', `${this} in \`${plainName(key)}\` ${fault}`);
  }

  has(port: string): boolean {
    return Object.hasOwn(this.ports, port);
  }

  /** What a port connects to. With `width`, that many bits are required. */
  bits(port: string, width?: number): readonly Bit[] {
    const bits = this.ports[port] ?? this.malformed(`has no port \`${port}\``);
    if (width !== undefined && bits.length !== width) {
      this.malformed(`has ${bits.length} bit${bits.length === 1 ? '' : 's'} on port \`${port}\`, not ${width}`);
    }
    return bits;
  }

  bit(port: string): Bit {
    return this.bits(port, 1)[0];
  }

  /** The width of a port, which has to agree with the parameter that states it, if the cell has that. */
  width(port: string, parameter = 'WIDTH'): number {
    return this.bits(port, parameter in this.parameters ? this.count(parameter) : undefined).length;
  }

  #value(name: string): YosysValue {
    return this.parameters[name] ?? this.malformed(`has no parameter \`${name}\``);
  }

  flag(name: string, otherwise = false): boolean {
    return name in this.parameters ? isSet(this.parameters[name]) : otherwise;
  }

  #whole(name: string): number {
    const value = this.#value(name);
    const number = typeof value === 'string' && /^[01]+$/.test(value) ? Number.parseInt(value, 2) : value;
    if (typeof number === 'number' && Number.isInteger(number)) return number;
    this.malformed(`has a parameter \`${name}\` that is no integer`);
  }

  /** A signed integer of 32 bits. */
  integer(name: string): number {
    const number = this.#whole(name);
    return number < 2 ** 32 ? number | 0 : this.malformed(`has a parameter \`${name}\` of more than 32 bits`);
  }

  /** An integer that cannot be negative. It may be huge, so nothing is allocated by it unchecked. */
  count(name: string): number {
    const count = this.#whole(name);
    return count >= 0 ? count : this.malformed(`has a negative parameter \`${name}\``);
  }

  text(name: string): string {
    return textOf(this.#value(name));
  }

  /** The binary digits of a parameter, most significant first. */
  digits(name: string): string {
    return digitsOf(this.#value(name)) ?? this.malformed(`has a parameter \`${name}\` that is no number`);
  }

  /** A parameter as `width` constant bits. */
  constant(name: string, width: number): Bit[] {
    return bitsFromDigits(this.digits(name), width);
  }
}

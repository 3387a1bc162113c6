/** Checks the structure of Yosys JSON and turns its bits into small numbers. The other files rely on these checks. */

import type { Direction } from '../../ir/core/declaration.js';
import type { Named, YosysDesign, YosysMemory, YosysModule, YosysNet } from '../../ir/formats/yosys-json.js';
import { failAt, type Span, spanAt } from '../../ir/support/diagnostics.js';
import { limits } from '../../ir/support/limits.js';
import { type Input, wholeFile } from '../input.js';
import { isRecord, locateMember, parseJson } from '../json.js';
import { type Bit, constantBit } from './bit.js';
import { Cell, noValues, type Origin } from './cell.js';
import { locationFrom, plainName, type Values } from './values.js';

/**
 * A module of which only the outline has been checked. Parsing changes its JSON in place, so it can be parsed only
 * once.
 */
export interface Definition {
  readonly key: string;
  readonly json: YosysModule;
  readonly origin: Origin;
}

export interface Net {
  readonly name: string;
  readonly hidden: boolean;
  readonly bits: readonly Bit[];
  /** Set on ports. */
  readonly direction: Direction | undefined;
  readonly signed: boolean;
  readonly offset: number;
  readonly upto: boolean;
  readonly attributes: Values;
}

export interface Module {
  readonly definition: Definition;
  /** The ports first, in order. */
  readonly nets: readonly Net[];
  readonly cells: readonly Cell[];
  readonly memories: ReadonlyMap<string, YosysMemory>;
  /** A number that is greater than that of every bit. */
  readonly bitLimit: number;
}

export function spansOf({ key, json, origin }: Definition): Span[] {
  return spanAt(locationFrom(json.attributes ?? noValues, origin.fileName) ?? origin.locate(['modules', key])[0]);
}

function malformed({ key, origin }: Definition, keys: readonly string[], fault: string): never {
  const path = keys.length > 0 ? `\`${keys.join('.')}\` of ` : '';
  failAt(origin.locate(['modules', key, ...keys]), 'netlist', `${path}the module \`${plainName(key)}\` ${fault}`);
}

function areValues(values: unknown): boolean {
  if (values === undefined) return true;
  if (!isRecord(values)) return false;
  for (const key in values) if (typeof values[key] !== 'string' && typeof values[key] !== 'number') return false;
  return true;
}

const notValues = 'must be an object of strings and numbers';

function checkOutline(definition: Definition): void {
  const { json } = definition;
  if (!isRecord(json as unknown)) malformed(definition, [], 'must be an object');
  for (const section of ['attributes', 'parameter_default_values'] as const) {
    if (!areValues(json[section])) malformed(definition, [section], notValues);
  }
  for (const section of ['ports', 'cells', 'memories', 'netnames'] as const) {
    if (json[section] !== undefined && !isRecord(json[section])) malformed(definition, [section], 'must be an object');
  }
}

/** JavaScript moves keys like `10` to the front of an object. Yosys's own escape, `\10`, keeps them in place. */
function reordered(modules: Record<string, unknown>): boolean {
  const startsWithInteger = (record: unknown): boolean =>
    isRecord(record) && /^\d+$/.test(Object.keys(record)[0] ?? '');
  return Object.values(modules).some((module) => isRecord(module) && startsWithInteger(module.ports));
}

/** The modules of a file. Give an `origin` when the user knows other files than this one. */
export function definitionsIn(input: Input, origin?: Origin, parsed: unknown = parseJson(input)): Definition[] {
  let json = parsed;
  if (!isRecord(json) || !isRecord(json.modules)) {
    const message = 'this JSON is no Yosys netlist: it has no `modules` object';
    failAt(wholeFile(input.file), 'netlist', message, 'write one with `write_json` in Yosys');
  }
  if (reordered(json.modules))
    json = parseJson({ ...input, text: input.text.replace(/"(?<=[{,/\s]")(?=\d+"\s*:)/g, '"\\\\') });
  const place = origin ?? { locate: (keys) => locateMember(input, keys), fileName: (file) => file };
  const definitions = Object.entries((json as YosysDesign).modules).map(([key, json]) => ({
    key,
    json,
    origin: place,
  }));
  definitions.forEach(checkOutline);
  return definitions;
}

/** The vectors of one module. They are converted in place, since a copy would double the memory of a large netlist. */
class Vectors {
  readonly #all: Bit[][] = [];
  #total = 0;
  #highest = -1;

  /** Whether `vector` is a list of bits. If so it is now a list of {@link Bit}. */
  accept(vector: unknown): vector is Bit[] {
    if (!Array.isArray(vector)) return false;
    let highest = this.#highest;
    for (let index = 0; index < vector.length; index++) {
      const bit = vector[index];
      if (typeof bit === 'string' && constantBit(bit) < 0) vector[index] = constantBit(bit);
      else if (!Number.isInteger(bit) || bit < 0) return false;
      else if (bit > highest) highest = bit;
    }
    this.#highest = highest;
    this.#total += vector.length;
    this.#all.push(vector);
    return true;
  }

  /** Renumbers the bits if their numbers are too sparse for tables, and returns a number above them all. */
  compact(): number {
    if (this.#highest < 2 * this.#total + 1024) return this.#highest + 1;
    const numbers = new Map<Bit, Bit>();
    for (const vector of this.#all) {
      for (const [index, bit] of vector.entries()) {
        if (bit < 0) continue;
        vector[index] = numbers.get(bit) ?? numbers.size;
        numbers.set(bit, vector[index]);
      }
    }
    return numbers.size;
  }
}

const notBits = 'must be a list of bits, each a whole number or one of "0", "1", "x" and "z"';
const directions: readonly unknown[] = ['input', 'output', 'inout'];

function parseNets(definition: Definition, vectors: Vectors): Net[] {
  const { ports = {}, netnames = {} } = definition.json;
  const nets: Net[] = [];
  const add = (section: string, key: string, json: YosysNet, direction?: Direction, twin: YosysNet = json): void => {
    const bits: unknown = json?.bits;
    if (!vectors.accept(bits)) malformed(definition, [section, key, 'bits'], notBits);
    if (!areValues(twin?.attributes)) malformed(definition, ['netnames', key, 'attributes'], notValues);
    const attributes = twin?.attributes ?? noValues;
    const hidden = !direction && Boolean(json.hide_name ?? key[0] === '$');
    const name = plainName(key);
    const offset = Number(json.offset ?? twin?.offset) || 0;
    const upto = json.upto ?? twin?.upto;
    if (key === '') malformed(definition, [section], 'has a member without a name');
    if (bits.length > limits.width && !hidden) {
      const spans = spanAt(locationFrom(attributes, definition.origin.fileName) ?? spansOf(definition)[0]);
      failAt(spans, 'limit', `\`${name}\` has ${bits.length} bits, which is over the limit of ${limits.width}`);
    }
    nets.push({ name, hidden, bits, direction, signed: Boolean(json.signed), offset, upto: Boolean(upto), attributes });
  };
  for (const key in ports) {
    if (!directions.includes(ports[key]?.direction)) {
      malformed(definition, ['ports', key, 'direction'], 'must be "input", "output" or "inout"');
    }
    add('ports', key, ports[key], ports[key].direction, Object.hasOwn(netnames, key) ? netnames[key] : undefined);
  }
  for (const key in netnames) if (!Object.hasOwn(ports, key)) add('netnames', key, netnames[key]);
  return nets;
}

function parseCells(definition: Definition, vectors: Vectors): Cell[] {
  const cells = definition.json.cells ?? {};
  return Object.keys(cells).map((key) => {
    const json = cells[key];
    if (typeof json?.type !== 'string' || !json.type) malformed(definition, ['cells', key], 'needs a `type`');
    if (!areValues(json.parameters)) malformed(definition, ['cells', key, 'parameters'], notValues);
    if (!areValues(json.attributes)) malformed(definition, ['cells', key, 'attributes'], notValues);
    if (!areValues(json.port_directions)) malformed(definition, ['cells', key, 'port_directions'], notValues);
    const ports: unknown = json.connections ?? {};
    if (!isRecord(ports)) malformed(definition, ['cells', key, 'connections'], 'must be an object');
    for (const port in ports) {
      if (!vectors.accept(ports[port])) malformed(definition, ['cells', key, 'connections', port], notBits);
    }
    return new Cell(key, json, ports as Named<Bit[]>, definition);
  });
}

function parseMemories(definition: Definition): Map<string, YosysMemory> {
  const memories = new Map<string, YosysMemory>();
  for (const [key, json] of Object.entries(definition.json.memories ?? {})) {
    // Yosys counts words in a signed integer, which overflows.
    const size = json?.size < 0 && json.size === (json.size | 0) ? json.size >>> 0 : json?.size;
    const sized = [json?.width, size].every((count) => Number.isInteger(count) && count >= 0);
    if (!sized || !Number.isInteger(json.start_offset ?? 0)) {
      malformed(definition, ['memories', key], 'needs whole numbers for `width`, `size` and `start_offset`');
    }
    if (!areValues(json.attributes)) malformed(definition, ['memories', key, 'attributes'], notValues);
    memories.set(plainName(key), { hide_name: Number(key[0] === '$'), ...json, size });
  }
  return memories;
}

export function parseModule(definition: Definition): Module {
  const vectors = new Vectors();
  const nets = parseNets(definition, vectors);
  const cells = parseCells(definition, vectors);
  return { definition, nets, cells, memories: parseMemories(definition), bitLimit: vectors.compact() };
}

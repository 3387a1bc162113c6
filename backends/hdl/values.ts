/** Translates the signals of one module to nets and expressions of the syntax tree. */
import { type Bits, sliceBits } from '../../ir/core/bits.js';
import type { MemoryRead } from '../../ir/core/cells.js';
import type { Symbols } from '../../ir/core/declaration.js';
import type { Operator } from '../../ir/core/operators.js';
import { SignalSet, SignalTable } from '../../ir/core/signal-table.js';
import { type Type, uint } from '../../ir/core/types.js';
import { countUses } from '../../ir/logic/uses.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { formatLocation, type SourceLocation } from '../../ir/support/location.js';
import { operandsOf, postOrder } from '../../ir/support/walk.js';
import type { Options } from '../options.js';
import { cast, concatenation, constant, netValue, number, operation, slice, store } from './build.js';
import type { Dialect } from './dialect.js';
import { boundedShift, guardedDivision, guardedPart } from './guards.js';
import { Joins } from './joins.js';
import type { Comment, Constant, Expression, MemoryArray, NamedConstant, Net, Store, Word } from './syntax.js';

/** A wider literal is split, so that lines can wrap and no tool's scanner overflows. */
const widestLiteral = 256;

export function literal(type: Type, bits: Bits): Expression {
  const plain = bits.value === 0n && (bits.unknown === 0n || bits.unknown + 1n === 1n << BigInt(type.width));
  if (type.width <= widestLiteral || plain) return constant(type, bits);
  const parts: Expression[] = [];
  for (let offset = 0; offset < type.width; offset += widestLiteral) {
    const width = Math.min(widestLiteral, type.width - offset);
    parts.push(constant(uint(width), sliceBits(bits, offset, width)));
  }
  return cast(operation('concat', uint(type.width), parts.reverse()), type.signed);
}

/** The comment on something that has `doc` text and a place in the source. */
export function commentOn({ doc, location }: { doc?: string; location?: SourceLocation }, options: Options): Comment {
  const comment = doc ? [doc] : [];
  // The folders would make the output depend on where the project lies.
  if (options.sourceLines && location) comment.push(formatLocation(location).replace(/^.*[\\/]|:\d+$/gs, ''));
  return comment;
}

/** The nets and expressions that stand for the signals of one module. Expressions still share their operands here. */
export class Values {
  /** The nets that are in use, by signal. */
  readonly nets = new Map<RtlSignal, Net>();
  readonly arrays = new Map<Memory, MemoryArray>();
  readonly symbols = new Map<Symbols, Map<bigint, NamedConstant>>();
  /** The symbols that code refers to. One that only a comment names is not declared, since linters call it unused. */
  readonly referenced = new Set<NamedConstant>();
  readonly #expressions: SignalTable<Expression>;
  readonly #seen: SignalSet;
  readonly #uses: Uint32Array;
  readonly joins: Joins;
  /** Read ports that are inlined where their data is used. */
  readonly #inlined = new Map<RtlSignal, readonly [MemoryRead, (address: Expression) => Expression | undefined]>();

  constructor(
    netlist: RtlNetlist,
    readonly dialect: Dialect,
    readonly options: Options,
  ) {
    this.#expressions = new SignalTable(netlist);
    this.#seen = new SignalSet(netlist);
    this.#uses = countUses(netlist);
    this.joins = new Joins(netlist);
  }

  /** Whether one place alone reads the signal. */
  isUsedOnce(signal: RtlSignal): boolean {
    return this.#uses[signal.id] === 1;
  }

  /** Allows a read port to be inlined, wherever `read` gives an expression for it. */
  inline(port: MemoryRead, read: (address: Expression) => Expression | undefined): void {
    this.#inlined.set(port.data, [port, read]);
  }

  /** The net of a declared signal. The `next` of a register stands for the register, and a joined piece for its vector. */
  net(declared: RtlSignal): Net {
    const piece = declared.register ?? declared;
    const signal = this.joins.pieces.get(piece)?.vector ?? piece;
    let net = this.nets.get(signal);
    if (net) return net;
    const { name, type, direction, pull, attributes } = signal;
    const joined = this.joins.vectors.has(signal);
    const driver = signal.bus
      ? 'bus'
      : direction === 'input'
        ? 'outside'
        : signal.isRegister() || joined
          ? 'process'
          : 'assignment';
    net = { name, type, direction, driver, pull, attributes, comment: commentOn(signal, this.options) };
    this.nets.set(signal, net);
    const initial = signal.isRegister() || signal.latch ? signal.defVal : this.joins.vectors.get(signal);
    if (initial && this.options.powerUpValues !== false) net.initial = this.literalFor(signal, initial);
    return net;
  }

  /** A new expression for the bits that a declared signal has in its net. */
  bitsOf(signal: RtlSignal): Expression {
    const joined = this.joins.pieces.get(signal);
    const whole = netValue(this.net(signal));
    return joined ? slice(whole, joined.offset, signal.width) : whole;
  }

  /** A step that writes `value` to a declared signal, from bit `offset` up. */
  store(target: RtlSignal, value: Expression, offset = 0): Store {
    const base = this.joins.pieces.get(target.register ?? target)?.offset ?? 0;
    return store(netValue(this.net(target)), value, base + offset);
  }

  word(memory: Memory, address: Expression): Word {
    const array = this.arrays.get(memory);
    if (!array) throw new Error(`the memory \`${memory.name}\` is not in its netlist`);
    return { kind: 'word', type: memory.type, memory: array, operands: [address] };
  }

  of(signal: RtlSignal): Expression {
    if (signal.constant) return literal(signal.type, signal.constant);
    if (signal.width === 0) return number(uint(1), 0);
    if (!this.#seen.has(signal)) postOrder([signal], this.#inputsOf, this.#translate, this.#seen);
    // Only a read port whose address depends on its own data is seen and not yet translated.
    return this.#expressions.get(signal) ?? netValue(this.net(signal));
  }

  /**
   * The expression for a value that is assigned to `owner` or compared with it. A constant gets its name from the
   * enumeration of `owner`, if there is one.
   */
  like(owner: RtlSignal, signal: RtlSignal): Expression {
    return signal.constant && signal.width === owner.width ? this.literalFor(owner, signal.constant) : this.of(signal);
  }

  literalFor(owner: RtlSignal, bits: Bits): Expression {
    return owner.width > widestLiteral ? literal(owner.type, bits) : this.refer(this.labelFor(owner, bits));
  }

  refer(label: Constant): Constant {
    if (label.symbol) this.referenced.add(label.symbol);
    return label;
  }

  labelFor({ type, declaration: { symbols } }: RtlSignal, bits: Bits): Constant {
    const member = bits.unknown === 0n ? symbols?.members.get(bits.value) : undefined;
    if (!symbols || member === undefined) return constant(type, bits);
    const used = this.symbols.get(symbols) ?? new Map<bigint, NamedConstant>();
    this.symbols.set(symbols, used);
    const symbol = used.get(bits.value) ?? { name: `${symbols.name}_${member}`, type, bits };
    used.set(bits.value, symbol);
    const suits = symbol.type.width === type.width && symbol.type.signed === type.signed;
    return suits ? { kind: 'constant', type, bits, symbol } : constant(type, bits);
  }

  readonly #inputsOf = (signal: RtlSignal): readonly RtlSignal[] => {
    const port = signal.operator ? undefined : this.#inlined.get(signal)?.[0];
    return port ? [port.address] : operandsOf(signal);
  };

  readonly #translate = (signal: RtlSignal): void => {
    if (signal.constant) return;
    let expression = signal.operator && this.#operation(signal.operator);
    const inlined = expression || this.nets.has(signal) ? undefined : this.#inlined.get(signal);
    if (inlined) expression = inlined[1](this.of(inlined[0].address));
    this.#expressions.set(signal, expression ?? this.bitsOf(signal));
  };

  #operation({ op, type, operands: signals, offset, undefinedAs }: Operator): Expression {
    const operands = signals.map((signal) => this.of(signal));
    const [first, second] = operands;
    switch (op) {
      case 'eq':
      case 'ne':
        return operation(op, type, [first, this.like(signals[0], signals[1])]);
      case 'shl':
      case 'shr':
        return boundedShift(op, first, second);
      case 'div':
      case 'rem':
        return guardedDivision(operation(op, type, operands), second, undefinedAs, this.dialect);
      case 'slice':
        return slice(first, offset, type.width);
      case 'concat':
        return concatenation(operands);
      case 'part':
        return guardedPart(first, second, type, undefinedAs, this.dialect);
      case 'add':
      case 'sub':
      case 'mul':
      case 'neg':
      case 'and':
      case 'or':
      case 'xor':
      case 'not':
      case 'lt':
      case 'le':
      case 'reduceAnd':
      case 'reduceOr':
      case 'reduceXor':
      case 'mux':
      case 'replicate':
      case 'extend':
      case 'cast':
        return operation(op, type, operands, offset);
    }
  }
}

import { assignTo, driveBus } from './builder/assign.js';
import * as operands from './builder/operands.js';
import { type Bits, bitRange } from './core/bits.js';
import type { FlipFlop } from './core/cells.js';
import { type Attributes, type Declaration, type Direction, newDeclaration } from './core/declaration.js';
import { useSignalClasses } from './core/new-signal.js';
import type { Node } from './core/nodes.js';
import type { Operator } from './core/operators.js';
import { type Type, typeName } from './core/types.js';
import * as integers from './language/integers.js';
import type { Vec } from './language/vec.js';
import type { LintSetting } from './lints/reporter.js';
import * as expressions from './logic/expressions.js';
import type { RtlNetlist } from './netlist.js';
import type { SmallSet } from './support/collections.js';
import { fail } from './support/diagnostics.js';
import { callerLocation, type SourceLocation } from './support/location.js';

/** A plain value that takes the type of whatever it meets, and must fit it. */
export type Literal = number | bigint | boolean;

/** A signal or a literal. */
export type Operand<W extends number = number> = RtlSignal<W> | Literal;

const undeclared: Declaration = Object.freeze(newDeclaration('', true));

/** Every value in a design: a declared port or wire, a constant, or the result of an operator. */
export class RtlSignal<W extends number = number> {
  /** Unique within the netlist, and larger for a later signal. */
  readonly id: number;
  readonly type: Type<W>;
  readonly width: number;
  /** The netlist that owns the signal. A constant has none until it is used. */
  readonly netlist: RtlNetlist | undefined;
  /** Whether the signal is the inside of an expression, which needs no declaration. */
  hidden = true;
  /** What computes the signal, unless it is declared or constant. */
  operator: Operator | undefined = undefined;
  /** The value of a constant. Constants have no drivers or endpoints and are not among a netlist's `signals`. */
  constant: Bits | undefined = undefined;

  /** @internal */
  declaration: Declaration = undeclared;
  /** @internal Kept by the netlist's edit methods, like `readers`. Leaves out `operator`. */
  writers: SmallSet<Node> = undefined;
  /** @internal */
  readers: SmallSet<Node> = undefined;
  /** @internal The next operator result in the same bucket of the netlist's hash table. */
  sameHash: RtlSignal | undefined = undefined;
  /** @internal What took the place of a computed signal whose operands were replaced. */
  successor: RtlSignal | undefined = undefined;

  /** @internal */
  constructor(netlist: RtlNetlist | undefined, id: number, type: Type<W>) {
    this.netlist = netlist;
    this.id = id;
    this.type = type;
    this.width = type.width;
  }

  /** Empty for a signal that has no name. */
  get name(): string {
    return this.declaration.name;
  }
  /** Set on ports. */
  get direction(): Direction | undefined {
    return this.declaration.direction;
  }
  /** The value at power-up of a register or latch. Without one it starts as `x`. */
  get defVal(): Bits | undefined {
    return this.declaration.defVal;
  }
  /** What a wire takes where nothing assigns it. For the `next` of a register it is the register, unless given. */
  get nopVal(): RtlSignal<W> | undefined {
    return this.declaration.fallback?.value ?? this.declaration.register;
  }
  /** The register whose `next` this signal is. */
  get register(): RtlSyncSignal<W> | undefined {
    return this.declaration.register;
  }
  /** Whether the wire is known to hold its value where nothing assigns it. */
  get latch(): boolean {
    return this.declaration.latch;
  }
  /** Whether the wire can float and have several drivers: an `inout`, or one with tri-state drivers. */
  get bus(): boolean {
    return this.declaration.bus;
  }
  /** What a bus reads while it floats. */
  get pull(): 'up' | 'down' | undefined {
    return this.declaration.pull;
  }
  get doc(): string | undefined {
    return this.declaration.doc;
  }
  get attributes(): Attributes {
    return this.declaration.attributes;
  }
  /** @internal The levels of lints that are set on the signal, or on the register whose `next` it is. */
  get lints(): readonly LintSetting[] | undefined {
    return (this.register ?? this).declaration.lints;
  }
  get location(): SourceLocation | undefined {
    return this.declaration.location;
  }

  /** The operator, top-level statements and cells that drive the signal. */
  get drivers(): Node[] {
    this.netlist?.flush();
    return this.operator ? [this.operator] : [...(this.writers ?? [])];
  }
  /** The operators, top-level statements and cells that read the signal. */
  get endpoints(): Node[] {
    this.netlist?.flush();
    return [...(this.readers ?? [])];
  }

  isRegister(): this is RtlSyncSignal<W> {
    return false;
  }

  /** Assigns a value of the same type. Wires, registers, and slices and concatenations of them can be assigned. */
  assign(value: Operand<W>): void {
    assignTo(this, value, callerLocation());
  }
  /** Drives a bus, or a slice of one, while `enable` is 1, and lets it float otherwise. */
  drive(value: Operand<W>, enable: Operand<1> = true): void {
    driveBus(this, value, enable, callerLocation());
  }

  /** The sum, wrapped to this type. */
  add(other: Operand<W>): RtlSignal<W> {
    return operands.binary('add', this, other);
  }
  /** The difference, wrapped to this type. */
  sub(other: Operand<W>): RtlSignal<W> {
    return operands.binary('sub', this, other);
  }
  /** The product, wrapped to this type. */
  mul(other: Operand<W>): RtlSignal<W> {
    return operands.binary('mul', this, other);
  }
  /** The quotient, rounded toward zero. Dividing by zero gives 0. */
  div(other: Operand<W>): RtlSignal<W> {
    return operands.binary('div', this, other);
  }
  /** The remainder, with the sign of this signal. Dividing by zero gives 0. */
  rem(other: Operand<W>): RtlSignal<W> {
    return operands.binary('rem', this, other);
  }
  /** The exact sum of any two types, in a type that holds it. It is signed if either is. */
  addFull(other: Operand): RtlSignal {
    return operands.growing('add', this, other);
  }
  /** The exact difference of any two types, in a type that holds it. It is always signed. */
  subFull(other: Operand): RtlSignal {
    return operands.growing('sub', this, other);
  }
  /** The exact product of any two types, as wide as both together. It is signed if either is. */
  mulFull(other: Operand): RtlSignal {
    return operands.growing('mul', this, other);
  }
  /** The two's complement, wrapped to this type. */
  neg(): RtlSignal<W> {
    return expressions.negate(this);
  }

  and(other: Operand<W>): RtlSignal<W> {
    return operands.binary('and', this, other);
  }
  or(other: Operand<W>): RtlSignal<W> {
    return operands.binary('or', this, other);
  }
  xor(other: Operand<W>): RtlSignal<W> {
    return operands.binary('xor', this, other);
  }
  not(): RtlSignal<W> {
    return expressions.not(this);
  }

  /** Shifts left by an unsigned amount of any width. */
  shl(amount: Operand): RtlSignal<W> {
    return expressions.binary('shl', this, operands.unsigned(amount, 'a shift amount'));
  }
  /** Shifts right, filling with the sign bit if this signal is signed. */
  shr(amount: Operand): RtlSignal<W> {
    return expressions.binary('shr', this, operands.unsigned(amount, 'a shift amount'));
  }
  /** Rotates left by an unsigned amount, modulo the width. */
  rol(amount: Operand): RtlSignal<W> {
    return operands.rotate('left', this, amount);
  }
  /** Rotates right by an unsigned amount, modulo the width. */
  ror(amount: Operand): RtlSignal<W> {
    return operands.rotate('right', this, amount);
  }

  eq(other: Operand<W>): RtlSignal<1> {
    const result = expressions.compare('eq', this, operands.matching('eq', this, other));
    return expressions.writtenAt(result, callerLocation());
  }
  ne(other: Operand<W>): RtlSignal<1> {
    const result = expressions.compare('ne', this, operands.matching('ne', this, other));
    return expressions.writtenAt(result, callerLocation());
  }
  lt(other: Operand<W>): RtlSignal<1> {
    const result = expressions.compare('lt', this, operands.matching('lt', this, other));
    return expressions.writtenAt(result, callerLocation());
  }
  le(other: Operand<W>): RtlSignal<1> {
    const result = expressions.compare('le', this, operands.matching('le', this, other));
    return expressions.writtenAt(result, callerLocation());
  }
  gt(other: Operand<W>): RtlSignal<1> {
    const result = expressions.compare('lt', operands.matching('gt', this, other), this);
    return expressions.writtenAt(result, callerLocation());
  }
  ge(other: Operand<W>): RtlSignal<1> {
    const result = expressions.compare('le', operands.matching('ge', this, other), this);
    return expressions.writtenAt(result, callerLocation());
  }

  /** 1 when every bit is 1. */
  reduceAnd(): RtlSignal<1> {
    return expressions.reduce('reduceAnd', this);
  }
  /** 1 when any bit is 1. */
  reduceOr(): RtlSignal<1> {
    return expressions.reduce('reduceOr', this);
  }
  /** 1 when an odd number of bits are 1. */
  reduceXor(): RtlSignal<1> {
    return expressions.reduce('reduceXor', this);
  }

  /** Extends by this signal's sign, or keeps the low bits. */
  resize<V extends number>(width: V): RtlSignal<V> {
    return expressions.resize(this, operands.count(width, 'a width'));
  }
  asSigned(): RtlSignal<W> {
    return expressions.cast(this, true);
  }
  asUnsigned(): RtlSignal<W> {
    return expressions.cast(this, false);
  }

  /** Bits `high` down to `low`, unsigned. */
  slice(high: number, low: number): RtlSignal {
    return operands.range(this, high, low);
  }
  /** One bit. A dynamic index that is out of range reads 0 and ignores a write. */
  bit(index: number | RtlSignal): RtlSignal<1> {
    return operands.part(this, index, 1);
  }
  /** `width` bits from bit `offset` up, unsigned. With a dynamic offset, bits out of range read 0 and ignore a write. */
  part<V extends number>(offset: number | RtlSignal, width: V): RtlSignal<V> {
    return operands.part(this, offset, width);
  }

  /** The most significant bit. */
  msb(): RtlSignal<1> {
    return this.bit(this.width - 1);
  }
  /** The least significant bit. */
  lsb(): RtlSignal<1> {
    return this.bit(0);
  }
  /** The bits as an array, the least significant first. */
  bits(): Vec<RtlSignal<1>> {
    return integers.pieces(this, 1);
  }
  /** The bytes as an array. In `'little'` order, the default, the least significant comes first. */
  bytes(order?: 'little' | 'big'): Vec<RtlSignal<8>> {
    return integers.bytes(this, order);
  }
  min(other: Operand<W>): RtlSignal<W> {
    return integers.extreme('min', this, other);
  }
  max(other: Operand<W>): RtlSignal<W> {
    return integers.extreme('max', this, other);
  }
  /** The Gray code of this number, unsigned. */
  toGray(): RtlSignal<W> {
    return integers.toGray(this);
  }
  /** The number that this Gray code stands for, unsigned. */
  fromGray(): RtlSignal<W> {
    return integers.fromGray(this);
  }

  /** How messages refer to the signal. */
  toString(): string {
    const { name, register, pieceOf } = this.declaration;
    if (register) return register.toString();
    if (pieceOf) return `\`${pieceOf.name}${bitRange(pieceOf.offset, this.width)}\``;
    if (name) return `\`${name}\``;
    return `${this.constant ? 'a constant' : this.operator ? 'an expression' : 'an unnamed wire'} of ${typeName(this.type)}`;
  }

  /** A signal has no value while the design is built, so `a + b` and `a < b` stop here. */
  valueOf(): never {
    const help = 'use its methods, such as `a.add(b)` and `a.lt(b)`, and `m.if(…)` to branch on it';
    fail('signal-as-number', `${this.toString()} is a signal, not a JavaScript number`, help);
  }
}

/** A register. Assignments go to its `next`, which holds by default and is loaded on the clock edge. */
export class RtlSyncSignal<W extends number = number> extends RtlSignal<W> {
  /** The value that the register is about to load, unless a reset is active. */
  readonly next: RtlSignal<W>;

  /** @internal */
  constructor(netlist: RtlNetlist, id: number, next: RtlSignal<W>) {
    super(netlist, id, next.type);
    this.next = next;
  }

  /** The register's clock, resets and reset values. */
  get flipFlop(): FlipFlop {
    for (const driver of this.writers ?? []) if (driver.kind === 'flipflop') return driver;
    throw new Error(`the register ${this} has lost its flip-flop`);
  }

  /** True until a pass takes the flip-flop away, as when it cuts the register into pieces. */
  override isRegister(): this is RtlSyncSignal<W> {
    return this.next.register === this;
  }
}

useSignalClasses(RtlSignal, RtlSyncSignal);

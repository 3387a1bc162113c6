/** Enum types. Tagged unions use the same table of codes for their tags. */
import { checkName, checkOptions, choiceOf } from '../builder/declare.js';
import { bitsOf, integerOf } from '../builder/operands.js';
import { bitLength, known } from '../core/bits.js';
import type { Symbols } from '../core/declaration.js';
import { type Type, uint } from '../core/types.js';
import { combine, compare, freeConstant, knownValue } from '../logic/expressions.js';
import type { RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation, type SourceLocation } from '../support/location.js';
import { suggest } from '../support/suggest.js';
import { type Aggregate, aggregate, type Composite } from './shapes.js';

/** A body for every member, or for some and `default` for the rest. */
export type Arms<T> = T | (Partial<T> & { readonly default: () => void });

export interface EnumValue<N extends string> extends Aggregate<N | EnumValue<N>> {
  /** 1 when the value is one of these members. */
  is(...members: readonly N[]): RtlSignal<1>;
  /** A `switch` that must cover every member. A code that is no member takes the last arm. */
  match(arms: Arms<Readonly<Record<N, () => void>>>): void;
}

export interface Enumeration<N extends string> extends Composite<EnumValue<N>, N | EnumValue<N>, N> {
  readonly name: string;
  readonly members: readonly N[];
}

export type Encoding = 'binary' | 'one-hot' | 'gray';

export interface EnumOptions {
  /** How members that come as a list get their codes. `'binary'` by default. */
  readonly encoding?: Encoding;
  /** By default, the fewest bits that hold every code. */
  readonly width?: number;
}

const encodings: Readonly<Record<Encoding, (index: bigint) => bigint>> = {
  binary: (index) => index,
  'one-hot': (index) => 1n << index,
  gray: (index) => index ^ (index >> 1n),
};

/** The members of an enum or the variants of a union, with their codes. */
export class Codes {
  readonly type: Type;
  readonly symbols: Symbols;
  readonly description: string;
  readonly #codes: ReadonlyMap<string, bigint>;

  constructor(
    readonly name: string,
    members: readonly string[] | Readonly<Record<string, number | bigint>>,
    options: EnumOptions,
  ) {
    checkName(name);
    checkOptions(options, ['encoding', 'width']);
    const encode = encodings[choiceOf('encoding', options.encoding, ['binary', 'one-hot', 'gray'])];
    if (options.encoding && !Array.isArray(members))
      fail('option', `\`${name}\` has its own codes, so it takes no \`encoding\``);
    const entries: [string, bigint][] = Array.isArray(members)
      ? members.map((member, index) => [checkName(member), encode(BigInt(index))])
      : Object.entries(members).map(([member, code]) => [member, integerOf(code)]);
    this.#codes = new Map(entries);
    this.symbols = { name, members: new Map(entries.map(([member, code]) => [code, member])) };
    if (entries.length === 0 || this.#codes.has('default'))
      fail('enum', `\`${name}\` needs members, none of them named \`default\``);
    if (Math.min(this.#codes.size, this.symbols.members.size) < entries.length)
      fail('enum', `two members of \`${name}\` have one name or one code`);
    this.type = uint(options.width ?? entries.reduce((widest, [, code]) => Math.max(widest, bitLength(code)), 1));
    for (const [, code] of entries) bitsOf(code, this.type);
    this.description = `${name} { ${entries.map(([member, code]) => `${member} = ${code}`).join(', ')} } of ${this.type.width} bits`;
  }

  get members(): string[] {
    return [...this.#codes.keys()];
  }

  constant(member: unknown): RtlSignal {
    const code = typeof member === 'string' ? this.#codes.get(member) : undefined;
    if (code === undefined)
      fail('enum', `\`${this.name}\` has no member \`${String(member)}\``, suggest(String(member), this.#codes.keys()));
    return freeConstant(this.type, known(code));
  }

  memberWith(code: bigint): string {
    return this.symbols.members.get(code) ?? fail('enum', `${code} is the code of no member of \`${this.name}\``);
  }

  isAmong(signal: RtlSignal, members: readonly string[]): RtlSignal {
    return combine(
      'or',
      members.map((member) => compare('eq', signal, this.constant(member))),
    );
  }

  /** `run` is called inside the case of each member that has an arm, and with `default` for the rest. */
  match(signal: RtlSignal, arms: object, run: (member: string) => void, location: SourceLocation | undefined): void {
    for (const [member, arm] of Object.entries(arms)) {
      // The user may have written a statement in place of a function. It has then run outside its arm, and its result
      // is `undefined`.
      if (typeof arm !== 'function')
        fail('builder', `the arm \`${member}\` takes a function`, `write \`${member}: () => …\``);
    }
    const named = Object.keys(arms).filter((member) => member !== 'default');
    const labels = named.map((member) => this.constant(member));
    const missing = this.members.filter((member) => !named.includes(member));
    if (missing.length > 0 && !('default' in arms)) {
      fail(
        'enum',
        `the match on \`${this.name}\` has no arm for ${missing.map((each) => `\`${each}\``).join(', ')}`,
        'add them, or a `default`',
      );
    }
    const last = 'default' in arms ? 'default' : named[named.length - 1];
    if (signal.constant || !signal.netlist) {
      run(named.find((_, index) => knownValue(labels[index]) === knownValue(signal)) ?? last);
      return;
    }
    const cases = signal.netlist.drafts.openSwitch(signal, location);
    for (const [index, member] of named.entries()) if (member !== last) cases.case(labels[index], () => run(member));
    cases.default(() => run(last));
  }
}

/** A type with named values. Their names show in the HDL as constants, and in the simulator as strings. */
export function enumeration<const N extends string>(
  name: string,
  members: readonly N[] | Readonly<Record<N, number | bigint>>,
  options?: EnumOptions,
): Enumeration<N>;
export function enumeration(
  name: string,
  members: readonly string[] | Readonly<Record<string, number | bigint>>,
  options: EnumOptions = {},
): Enumeration<string> {
  const codes = new Codes(name, members, options);
  const shape: Enumeration<string> = {
    name,
    members: codes.members,
    width: codes.type.width,
    description: `enum ${codes.description}`,
    leaves: [{ suffix: '', type: codes.type, offset: 0, symbols: codes.symbols }],
    assemble: (signals) => ({
      ...aggregate(shape, signals),
      is: (...among) => codes.isAmong(signals[0], among),
      match: (arms: Readonly<Partial<Record<string, () => void>>>) =>
        codes.match(signals[0], arms, (member) => arms[member]?.(), callerLocation()),
    }),
    accept: (member) => [codes.constant(member)],
    decode: ([code]) => codes.memberWith(code),
  };
  return shape;
}

/** Declares the wires, ports and registers of plain types, and checks the options that users give for them. */
import { type Bits, known as knownBits, mask } from '../core/bits.js';
import type { Clock, Clocking, Edge, Reset } from '../core/cells.js';
import { type Attributes, type AttributeValue, type Direction, noAttributes } from '../core/declaration.js';
import { isSignal } from '../core/new-signal.js';
import { failDuplicate } from '../core/store.js';
import { checkType, type Type } from '../core/types.js';
import type { LintSetting } from '../lints/reporter.js';
import { type LintLevel, lintLevels, lintNames } from '../lints/table.js';
import type { RtlNetlist } from '../netlist.js';
import type { Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import type { SourceLocation } from '../support/location.js';
import { suggest } from '../support/suggest.js';
import { condition, typed } from './operands.js';

export interface Documentation {
  /** Becomes a comment in the HDL. */
  readonly doc?: string;
  /** Become attributes in the HDL. `keep`, `dont_touch`, `preserve` and the like also stop the optimiser. */
  readonly attributes?: Readonly<Record<string, AttributeValue>>;
  /** The levels of lints or groups here, each with its reason. They override the run's own, unless those forbid. */
  readonly lints?: Readonly<Record<string, { readonly level: LintLevel; readonly reason: string }>>;
}

export const documentationOptions = ['doc', 'attributes', 'lints'];

export interface WireOptions<W extends number = number> extends Documentation {
  /** A literal or constant: the value at power-up, and a register's value on reset. */
  readonly defVal?: Operand<NoInfer<W>>;
  /** The value on paths that assign nothing. */
  readonly nopVal?: Operand<NoInfer<W>>;
  /** Makes the wire a bus that reads ones or zeros while nothing drives it. */
  readonly pull?: 'up' | 'down';
}

export interface DomainOptions {
  readonly clk: RtlSignal<1>;
  /** `'rising'` by default. */
  readonly edge?: Edge;
  readonly syncRst?: RtlSignal<1>;
  /** Acts as a level, and wins over `syncRst`. */
  readonly asyncRst?: RtlSignal<1>;
  /** `'high'` by default. */
  readonly resetActive?: 'high' | 'low';
}

export interface RegisterOptions<W extends number = number> extends Omit<WireOptions<W>, 'pull'>, DomainOptions {
  /** The value on reset, where it is not `defVal`. */
  readonly resetVal?: Operand<NoInfer<W>>;
  /**
   * Sets every bit while it is active. Its priority is below `asyncRst` and above `syncRst`. It follows `resetActive`.
   */
  readonly asyncSet?: RtlSignal<1>;
}

const clockedOptions = ['edge', 'syncRst', 'asyncRst', 'asyncSet', 'resetActive', 'resetVal'] as const;
const signalOptions = ['clk', ...clockedOptions, 'defVal', 'nopVal', 'pull', ...documentationOptions];

/** Refuses unknown options. A misspelt option would otherwise give different hardware without any message. */
export function checkOptions(options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || isSignal(options)) {
    const given = isSignal(options) ? options.toString() : `\`${String(options)}\``;
    fail('option', `expected an object of options, not ${given}`, `its keys are ${known.join(', ')}`);
  }
  for (const key in options) {
    if (!known.includes(key)) fail('option', `there is no option \`${key}\``, suggest(key, known));
  }
}

/** The value of an option that has a few choices, the first of which is its default. */
export function choiceOf<T extends string>(option: string, value: T | undefined, choices: readonly T[]): T {
  if (value === undefined) return choices[0];
  if (!choices.includes(value)) fail('option', `\`${option}\` cannot be \`${value}\``, suggest(String(value), choices));
  return value;
}

export function checkName(name: string): string {
  if (typeof name !== 'string' || name === '') fail('name', 'the first argument is a name, which cannot be empty');
  return name;
}

export function attributesOf({ attributes }: Documentation): Attributes {
  return attributes ? new Map(Object.entries(attributes)) : noAttributes;
}

export function lintsOf({ lints }: Documentation): LintSetting[] | undefined {
  if (lints === undefined) return undefined;
  const help = "write `lints: { latch: { level: 'allow', reason: '…' } }`";
  if (typeof lints !== 'object' || lints === null || Array.isArray(lints)) fail('option', '`lints` is an object', help);
  return Object.entries(lints).map(([lint, setting]) => {
    if (!lintNames.includes(lint)) fail('option', `there is no lint \`${lint}\``, suggest(lint, lintNames));
    if (!setting?.level || typeof setting.reason !== 'string' || setting.reason === '')
      fail('option', `the lint \`${lint}\` needs a level and a reason`, help);
    return { lint, level: choiceOf('level', setting.level, lintLevels), reason: setting.reason };
  });
}

export function clockFrom(netlist: RtlNetlist, clk: RtlSignal, edge: Edge | undefined): Clock {
  return { signal: netlist.own(condition(clk, 'a clock')), edge: choiceOf('edge', edge, ['rising', 'falling']) };
}

export function clockingFrom(
  netlist: RtlNetlist,
  { clk, edge, syncRst, asyncRst, asyncSet, resetActive }: DomainOptions & Pick<RegisterOptions, 'asyncSet'>,
): Clocking {
  const active = choiceOf('resetActive', resetActive, ['high', 'low']);
  const resets: Reset[] = [];
  if (asyncRst) resets.push({ signal: netlist.own(condition(asyncRst, 'a reset')), active, async: true });
  if (asyncSet) resets.push({ signal: netlist.own(condition(asyncSet, '`asyncSet`')), active, async: true });
  if (syncRst) resets.push({ signal: netlist.own(condition(syncRst, 'a reset')), active, async: false });
  return { clock: clockFrom(netlist, clk, edge), resets };
}

/** The bits of a literal or constant of `type`. */
export function constantBits(value: Operand, type: Type, role: string): Bits {
  const { constant } = typed(value, type, () => role);
  return constant ?? fail('type', `${role} must be a literal or a constant, not ${value}`);
}

/** A struct or an array has no signal of its own name, but the simulator knows it by that name. */
export function checkNoAggregateNamed(netlist: RtlNetlist, name: string, location?: SourceLocation): void {
  const first = netlist.values.get(name);
  if (!first) return;
  const [signal] = isSignal(first) ? [first] : first.signals;
  failDuplicate(netlist, `a signal named \`${name}\``, location, signal?.location);
}

export function declare(
  netlist: RtlNetlist,
  name: string,
  type: Type,
  direction: Direction | undefined,
  options: Partial<RegisterOptions> & WireOptions = {},
  location: SourceLocation | undefined = undefined,
): RtlSignal {
  checkName(name);
  checkNoAggregateNamed(netlist, name, location);
  checkType(type);
  checkOptions(options, direction === 'input' ? documentationOptions : signalOptions);
  const { clk, defVal, resetVal = defVal, nopVal, doc } = options;
  const details = {
    name,
    direction,
    doc,
    location,
    attributes: attributesOf(options),
    lints: lintsOf(options),
    defVal: defVal === undefined ? undefined : constantBits(defVal, type, `the \`defVal\` of \`${name}\``),
    pull: options.pull && choiceOf('pull', options.pull, ['up', 'down']),
  };
  const fallback = nopVal === undefined ? undefined : netlist.own(typed(nopVal, type, () => `\`${name}\``));
  let signal: RtlSignal;
  if (clk === undefined) {
    const stray = clockedOptions.find((option) => options[option] !== undefined);
    if (stray) fail('option', `\`${name}\` has \`${stray}\` but no clock`, 'add `clk` to make it a register');
    signal = netlist.addWire(type, details);
  } else {
    if (direction === 'inout' || details.pull) fail('option', `the bus \`${name}\` cannot be a register`);
    const clocking = clockingFrom(netlist, { ...options, clk });
    const setPosition = options.asyncSet && (options.asyncRst ? 1 : 0);
    const resetValues = clocking.resets.map((_, position) => {
      if (position === setPosition) return knownBits(mask(type.width));
      if (resetVal !== undefined) return constantBits(resetVal, type, `the reset value of \`${name}\``);
      return fail('option', `\`${name}\` has a reset but no value to take`, 'give it a `defVal` or a `resetVal`');
    });
    signal = netlist.addRegister(type, details, clocking, resetValues);
  }
  if (fallback)
    netlist.addCell({ kind: 'fallback', target: signal.isRegister() ? signal.next : signal, value: fallback });
  return signal;
}

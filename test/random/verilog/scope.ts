/**
 * What the text may use at some point.
 *
 * Simulation takes the `else` branch on an `x`, and hardware takes either. So no `x` may reach a condition, an index or a
 * variable. Only an expression that drives an output directly may have one: see `mayBeUnknown`.
 */
import type { Choices } from './choices.js';
import type { Type } from './types.js';

/**
 * - `verilog`: Verilog-2005, judged by Icarus.
 * - `basic`: the SystemVerilog that Icarus 11 reads.
 * - `full`: SystemVerilog, judged by Verilator. It has no `x`, and it wraps some indices, so all of them stay in range.
 */
export type Dialect = 'verilog' | 'basic' | 'full';

export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly isConstant?: boolean;
}

/** The variable of a loop, with the values that it takes. */
export interface Counter {
  readonly name: string;
  readonly low: number;
  readonly high: number;
}

export interface Subroutine {
  readonly name: string;
  readonly inputs: readonly Type[];
  readonly outputs: readonly Type[];
  /** The width of a function's result. A task has none. */
  readonly width?: number;
  /** Its first argument is the depth to which it calls itself. */
  readonly recursive?: boolean;
  /** A constant expression may call it. */
  readonly isConstant?: boolean;
}

export interface Scope {
  readonly random: Choices;
  readonly dialect: Dialect;
  readonly variables: readonly Variable[];
  readonly counters: readonly Counter[];
  readonly subroutines: readonly Subroutine[];
  /** The types that have a `typedef`. */
  readonly types: readonly Type[];
  /** Whether values may have more than 64 bits. */
  readonly isWide: boolean;
  /** Whether this is a statement, and no continuous assignment. */
  readonly inProcess?: boolean;
  /** Allows reads out of range and division by zero. */
  readonly mayBeUnknown?: boolean;
  /** Makes the operands signed. By chance alone, nearly every expression has an unsigned one and so is unsigned. */
  readonly signed?: boolean;
  /** Forbids literals without a size, as a concatenation does. */
  readonly sized?: boolean;
  /** The code runs during elaboration, or may do so. */
  readonly isConstant?: boolean;
}

export function withVariables<S extends Scope>(scope: S, variables: readonly Variable[]): S {
  return { ...scope, variables: [...scope.variables, ...variables] };
}

export function constantsOf(scope: Scope): Scope {
  const variables = scope.variables.filter(({ isConstant }) => isConstant);
  return {
    ...scope,
    variables,
    subroutines: scope.subroutines.filter(({ isConstant }) => isConstant),
    isConstant: true,
  };
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function block(head: string, body: readonly string[], label?: string): string[] {
  return [`${head} begin${label ? ` : ${label}` : ''}`.trimStart(), ...indented(body), 'end'];
}

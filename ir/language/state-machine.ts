import type { Documentation } from '../builder/declare.js';
import type { RtlSignal } from '../signal.js';
import { callerLocation } from '../support/location.js';
import type { Domain } from './domain.js';
import { type Arms, type Encoding, type Enumeration, type EnumValue, enumeration } from './enumeration.js';
import { assignValue, type InputFor, type Value } from './shapes.js';

export interface StateMachineOptions extends Pick<Documentation, 'doc' | 'lints'> {
  /** `'binary'` by default. */
  readonly encoding?: Encoding;
}

export interface StateMachine<N extends string> {
  /** The enum of the states. */
  readonly shape: Enumeration<N>;
  /** The register that holds the current state. */
  readonly state: EnumValue<N>;
  /** 1 while the machine is in one of these states. */
  is(...states: readonly N[]): RtlSignal<1>;
  /** Moves to a state at the next clock edge. Call it under the conditions that should apply. */
  goto(state: N): void;
  /** Gives each state its body. A wire that a body assigns under a condition is a Mealy output. */
  states(bodies: Arms<Readonly<Record<N, () => void>>>): void;
  /** Drives a Moore output: one that has a value for each state, or a `default` for the rest. */
  moore<V extends Value>(
    target: V,
    values:
      | Readonly<Record<N, InputFor<V>>>
      | (Readonly<Partial<Record<N, InputFor<V>>>> & { readonly default: InputFor<V> }),
  ): void;
}

/** A state register with named states. It starts in the first, and returns there on reset. */
export function stateMachine<const N extends string>(
  domain: Domain,
  name: string,
  states: readonly N[],
  options?: StateMachineOptions,
): StateMachine<N>;
export function stateMachine(
  domain: Domain,
  name: string,
  states: readonly string[],
  { doc, lints, ...encoding }: StateMachineOptions = {},
): StateMachine<string> {
  const shape = enumeration(name, states, encoding);
  const state = domain.reg(name, shape, states[0], { doc, lints });
  return {
    shape,
    state,
    is: state.is,
    goto: state.assign,
    states: state.match,
    moore(target, values) {
      const location = callerLocation();
      state.match(
        Object.fromEntries(
          Object.entries(values).map(([key, value]) => [key, () => assignValue(target, value, location)]),
        ),
      );
    },
  };
}

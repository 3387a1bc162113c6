/** Gives a wire the value that its statements assign. */

import { type Choice, forEachWireStatement, type WireStatement } from '../../flat/wires.js';
import { type Bits, mergeBits, sliceBits, spliceBits } from '../../ir/core/bits.js';
import { forEachOwnRead } from '../../ir/core/nodes.js';
import { type Assignment, bodiesOf, type If, type Pattern, type Switch } from '../../ir/core/statements.js';
import { coversEveryValue } from '../../ir/logic/coverage.js';
import type { Frame } from './frame.js';
import { mayReach, valuesBelow } from './outcomes.js';
import { Net, type Schedule } from './schedule.js';

/** Which body of an `if` or `switch` runs, as an index into `bodiesOf`. With an `x`, the set of bodies that may run. */
type Decision = number | ReadonlySet<number>;

function decisionAmong(arms: readonly number[]): Decision {
  return arms.length === 1 ? arms[0] : new Set(arms);
}

function sameDecision(left: Decision, right: Decision): boolean {
  if (typeof left === 'number' || typeof right === 'number') return left === right;
  return left.size === right.size && [...left].every((arm) => right.has(arm));
}

function decideIf({ branches }: If, frame: Frame): Decision {
  const possible: number[] = [];
  let arm = 0;
  for (; arm < branches.length; arm++) {
    const { value, unknown } = frame.value(branches[arm].condition);
    if (value) break;
    if (unknown) possible.push(arm);
  }
  return decisionAmong([...possible, arm]);
}

function decideSwitch({ cases, subject }: Switch, frame: Frame): Decision {
  const { value, unknown } = frame.value(subject);
  const mayMatch = (pattern: Pattern): boolean => (value & pattern.care) === (pattern.value & ~unknown);
  const mustMatch = (pattern: Pattern): boolean =>
    (value & pattern.care) === pattern.value && !(pattern.care & unknown);
  const certain = cases.findIndex(({ patterns }) => patterns.some(mustMatch));
  const last = certain < 0 ? cases.length : certain;
  if (!unknown) return last;
  const open = cases.slice(0, last).map(({ patterns }) => patterns.filter(mayMatch));
  const possible = open.flatMap((patterns, arm) => (patterns.length > 0 ? [arm] : []));
  const onUnknownBits = open.flat().map((each) => ({ value: each.value & unknown, care: each.care & unknown }));
  return decisionAmong(coversEveryValue(onUnknownBits, subject.width) ? possible : [...possible, last]);
}

function assign({ target, value, offset, index }: Assignment, before: Bits, frame: Frame): Bits {
  const bits = frame.value(value);
  if (!index) return value.width === target.width ? bits : spliceBits(before, offset, value.width, bits);
  const start = frame.value(index);
  let after = mayReach(start, target.width) ? before : undefined;
  for (const position of valuesBelow(start, target.width)) {
    const width = Math.min(value.width, target.width - position);
    const written = spliceBits(before, position, width, sliceBits(bits, 0, width));
    after = after ? mergeBits(after, written) : written;
  }
  return after ?? before;
}

/** The statements of one scope. Each `if` and `switch` is decided once for all the wires that it assigns. */
export class Statements {
  readonly #decisions = new Map<If | Switch, Net<Decision>>();

  constructor(
    readonly frame: Frame,
    readonly schedule: Schedule,
  ) {}

  /** Keeps `output` equal to `start` with the statements of `body` applied. */
  drive(output: Net, start: Net, body: readonly WireStatement[]): void {
    const inputs: Net<unknown>[] = [start];
    forEachWireStatement(body, (each) => {
      if (each.kind === 'choice') inputs.push(this.#decision(each.statement));
      else forEachOwnRead(each, (signal) => inputs.push(this.frame.net(signal)));
    });
    this.schedule.compute(output, inputs, () => this.#apply(body, start.value));
  }

  #decision(statement: If | Switch): Net<Decision> {
    const existing = this.#decisions.get(statement);
    if (existing) return existing;
    const { frame, schedule } = this;
    // In a loop, a wire may be computed before this decision. Until the decision is made, every arm is possible.
    const everyArm = [...bodiesOf(statement).keys()];
    const net = new Net(decisionAmong(everyArm), everyArm.length);
    const inputs: Net[] = [];
    forEachOwnRead(statement, (signal) => inputs.push(frame.net(signal)));
    schedule.add(inputs, net, () => {
      const decision = statement.kind === 'if' ? decideIf(statement, frame) : decideSwitch(statement, frame);
      if (sameDecision(decision, net.value)) return;
      net.value = decision;
      schedule.wake(net);
    });
    this.#decisions.set(statement, net);
    return net;
  }

  #apply(body: readonly WireStatement[] | undefined, before: Bits): Bits {
    let value = before;
    for (const each of body ?? []) {
      value = each.kind === 'assign' ? assign(each, value, this.frame) : this.#choose(each, value);
    }
    return value;
  }

  #choose({ statement, arms }: Choice, before: Bits): Bits {
    const decision = this.#decision(statement).value;
    if (typeof decision === 'number') return this.#apply(arms.get(decision), before);
    const outcomes: Bits[] = [];
    for (const [arm, body] of arms) if (decision.has(arm)) outcomes.push(this.#apply(body, before));
    if (outcomes.length < decision.size) outcomes.push(before);
    return outcomes.reduce(mergeBits);
  }
}

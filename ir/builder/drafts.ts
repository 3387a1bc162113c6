/** Collects the calls of `m.if` and `m.switch` in mutable drafts, and turns the drafts into frozen statements. */
import { mask, parseBits } from '../core/bits.js';
import { exactPattern, type Pattern, type Statement } from '../core/statements.js';
import { always, both, inverse, matches } from '../logic/conditions.js';
import type { RtlNetlist } from '../netlist.js';
import type { Literal, Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { limits } from '../support/limits.js';
import type { SourceLocation } from '../support/location.js';
import { bitsOf, condition, sized } from './operands.js';

/** The rest of an `if`. */
export interface IfChain {
  elseIf(condition: Operand<1>, body: () => void): IfChain;
  else(body: () => void): void;
}

/** A value, or binary digits with `?` for bits that do not matter. */
export type CaseLabel = Literal | string | RtlSignal;

/** The cases of a `switch`. */
export interface SwitchCases {
  case(labels: CaseLabel | readonly CaseLabel[], body: () => void): SwitchCases;
  default(body: () => void): void;
}

/** A branch or case. The arm with neither condition nor patterns is the `else` or `default`. */
interface Arm {
  readonly choice: Choice;
  readonly condition?: RtlSignal;
  readonly patterns?: readonly Pattern[];
  readonly body: (Statement | Choice)[];
  /** 1 while this arm runs. It is built only when it is needed. */
  taken?: RtlSignal;
}

/** An `if` or a `switch` that may still gain arms. A `switch` has a subject. */
class Choice {
  readonly arms: Arm[] = [];
  readonly root: Choice;
  readonly depth: number;
  /** For each arm so far, 1 while this statement runs and no earlier arm does. */
  readonly reached: RtlSignal[] = [];
  /** For a top-level choice, the statement that stands for it in the netlist. */
  committed: Statement | undefined;

  constructor(
    readonly parent: Arm | undefined,
    readonly subject: RtlSignal | undefined,
    readonly location: SourceLocation | undefined,
  ) {
    this.root = parent?.choice.root ?? this;
    this.depth = (parent?.choice.depth ?? 0) + 1;
  }
}

function finish(draft: Statement | Choice): Statement {
  if (!(draft instanceof Choice)) return draft;
  const { arms, subject, location } = draft;
  const otherwise = arms.find((arm) => !arm.condition && !arm.patterns)?.body.map(finish) ?? [];
  if (subject) {
    const cases = arms.flatMap(({ patterns, body }) => (patterns ? [{ patterns, body: body.map(finish) }] : []));
    return { kind: 'switch', subject, cases, otherwise, location };
  }
  const branches = arms.flatMap(({ condition, body }) => (condition ? [{ condition, body: body.map(finish) }] : []));
  return { kind: 'if', branches, otherwise, location };
}

function testOf({ choice: { subject }, condition, patterns }: Arm): RtlSignal {
  return subject && patterns ? matches(subject, patterns) : (condition ?? always());
}

function takenWhen(arm: Arm | undefined): RtlSignal {
  if (!arm) return always();
  if (arm.taken) return arm.taken;
  const { arms, reached, parent } = arm.choice;
  const position = arms.lastIndexOf(arm);
  if (reached.length === 0) reached.push(takenWhen(parent));
  for (let at = reached.length; at <= position; at++)
    reached.push(both(reached[at - 1], inverse(testOf(arms[at - 1]))));
  arm.taken = both(reached[position], testOf(arm));
  return arm.taken;
}

function patternOf(label: CaseLabel, subject: RtlSignal): Pattern {
  const { width, type } = subject;
  if (typeof label === 'object' && label !== null) {
    if (label.constant?.unknown === 0n && label.width === width) return exactPattern(label.constant.value, width);
    fail(
      'pattern',
      `a case needs a constant of ${width} bits, not ${label}`,
      'compare signals with `m.if(a.eq(b), …)`',
    );
  }
  if (typeof label !== 'string') return exactPattern(bitsOf(label, type).value, width);
  const digits = label.replace(/[_ ]/g, '');
  if (/[^01?]/.test(digits)) fail('pattern', `the pattern \`${label}\` holds more than 0, 1 and ?`);
  if (digits.length !== width) {
    fail('pattern', `the pattern \`${label}\` has ${digits.length} digits, but the subject has ${width} bits`);
  }
  const { value, unknown } = parseBits(digits);
  return { value, care: mask(width) ^ unknown };
}

/**
 * Statements under construction. An `if` grows with each `elseIf`, while statements in a netlist are frozen, so the
 * builder works on drafts and commits them when someone next looks at the netlist.
 */
export class Drafts {
  #pending = new Set<Statement | Choice>();
  #current: Arm | undefined;
  /** Wires that show one of several signals. Assigning to one assigns to the signal that its index picks. */
  readonly selections = new Map<RtlSignal, { readonly index: RtlSignal; readonly choices: readonly RtlSignal[] }>();

  constructor(readonly netlist: RtlNetlist) {}

  /** Whether the builder is inside the body of an `if` or `switch`. */
  get conditional(): boolean {
    return this.#current !== undefined;
  }

  /** 1 while the body that the builder is in runs. */
  pathCondition(): RtlSignal {
    return takenWhen(this.#current);
  }

  /** Builds at the top level, whatever branch the builder is in. */
  outside(build: () => void): void {
    const current = this.#current;
    this.#current = undefined;
    try {
      build();
    } finally {
      this.#current = current;
    }
  }

  /** Appends to the body that the builder is in. */
  append(draft: Statement | Choice): void {
    if (this.netlist.blackBox) fail('black-box', `the black box \`${this.netlist.name}\` can have nothing but ports`);
    this.#current?.body.push(draft);
    this.#pending.add(this.#current?.choice.root ?? draft);
  }

  openIf(location: SourceLocation | undefined): IfChain {
    let choice: Choice | undefined;
    const chain: IfChain = {
      elseIf: (test, body) => {
        const checked = this.netlist.own(condition(test));
        choice ??= this.#open(undefined, location);
        this.#addArm({ choice, condition: checked, body: [] }, body);
        return chain;
      },
      else: (body) => {
        if (choice) this.#addArm({ choice, body: [] }, body);
      },
    };
    return chain;
  }

  openSwitch(signal: RtlSignal, location: SourceLocation | undefined): SwitchCases {
    const subject = this.netlist.own(sized(signal, 'the subject of a switch'));
    const choice = this.#open(subject, location);
    const cases: SwitchCases = {
      case: (labels, body) => {
        const patterns = [labels].flat().map((label) => patternOf(label, subject));
        this.#addArm({ choice, patterns, body: [] }, body);
        return cases;
      },
      default: (body) => this.#addArm({ choice, body: [] }, body),
    };
    return cases;
  }

  flush(): void {
    if (this.#pending.size === 0) return;
    const pending = this.#pending;
    this.#pending = new Set();
    for (const draft of pending) {
      const statement = finish(draft);
      if (draft instanceof Choice && draft.committed) this.netlist.replaceStatement(draft.committed, statement);
      else this.netlist.addStatement(statement);
      if (draft instanceof Choice) draft.committed = statement;
    }
  }

  #open(subject: RtlSignal | undefined, location: SourceLocation | undefined): Choice {
    const choice = new Choice(this.#current, subject, location);
    if (choice.depth > limits.nesting) {
      fail('limit', `statements nest deeper than ${limits.nesting} levels`, 'a chain of `elseIf` counts as one level');
    }
    this.append(choice);
    return choice;
  }

  #addArm(arm: Arm, body: () => unknown): void {
    const last = arm.choice.arms.at(-1);
    if (last && !last.condition && !last.patterns) {
      fail('builder', `nothing can follow \`${arm.choice.subject ? 'default' : 'else'}\``);
    }
    if (typeof body !== 'function') {
      fail('builder', 'a branch takes a function', 'write `m.if(c, () => x.assign(1))`, with the `() =>`');
    }
    arm.choice.arms.push(arm);
    this.#pending.add(arm.choice.root);
    const outer = this.#current;
    this.#current = arm;
    try {
      if (body() instanceof Promise) {
        const help = 'await what you need first, and keep the callback synchronous';
        fail('builder', 'the body of a branch is async, so its assignments would land outside the branch', help);
      }
    } finally {
      this.#current = outer;
    }
  }
}

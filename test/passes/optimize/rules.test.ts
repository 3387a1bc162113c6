/** Each time a rule fires on a small expression, both sides are compared for every input of 0, 1 and x. */
import { describe, expect, it } from 'vitest';
import { type Bits, concat, constant, mux, RtlNetlist, type RtlSignal, replicate, sint, uint } from '../../../index.js';
import { formatBits, parseBits } from '../../../ir/core/bits.js';
import { operatorRules } from '../../../ir/core/operators.js';
import { printNetlist } from '../../../ir/design/print.js';
import { binary, dynamicPart } from '../../../ir/logic/expressions.js';
import { KnownBits } from '../../../ir/logic/known-bits.js';
import { operandsOf, postOrder } from '../../../ir/support/walk.js';
import type { Rule } from '../../../passes/optimize/rules/rule.js';
import { allRules, simplifyWith } from '../../../passes/optimize/simplify.js';
import { generator } from '../../support/differential/random.js';

function ternary(width: number): Bits[] {
  const digits = (count: number): string[] =>
    count === 0 ? [''] : digits(count - 1).flatMap((rest) => [...'01x'].map((digit) => rest + digit));
  return digits(width).map(parseBits);
}

/** Calls `check` with the value of every signal under the roots, for every value of the inputs that they read. */
function forEveryInput(roots: RtlSignal[], check: (valueAt: (signal: RtlSignal) => Bits) => void): void {
  const order: RtlSignal[] = [];
  postOrder(roots, operandsOf, (signal) => order.push(signal));
  const inputs = order.filter(({ direction }) => direction);
  const values = new Map(order.map((signal) => [signal, signal.constant as Bits]));
  const valueAt = (signal: RtlSignal) => values.get(signal) as Bits;
  const vary = (at: number): void => {
    for (const bits of at < inputs.length ? ternary(inputs[at].width) : []) {
      values.set(inputs[at], bits);
      vary(at + 1);
    }
    if (at < inputs.length) return;
    for (const { operator } of order) {
      if (operator)
        values.set(operator.result, operatorRules[operator.op].evaluate(operator.operands.map(valueAt), operator));
    }
    check(valueAt);
  };
  vary(0);
}

const keepsDefinedBits = (before: Bits, after: Bits) =>
  (((before.value ^ after.value) | after.unknown) & ~before.unknown) === 0n;

function faultOf(before: RtlSignal, after: RtlSignal): string | undefined {
  if (before.width !== after.width || before.type.signed !== after.type.signed) return 'the type changes';
  let fault: string | undefined;
  forEveryInput([before, after], (valueAt) => {
    if (keepsDefinedBits(valueAt(before), valueAt(after))) return;
    fault ??= `${formatBits(valueAt(before), before.width)} becomes ${formatBits(valueAt(after), after.width)}`;
  });
  return fault;
}

/** Expressions over five input bits, whose operands often repeat, so that rules find their patterns. */
function smallExpressions(seed: number): RtlNetlist {
  const below = generator(seed);
  const pick = <T>(choices: readonly T[]): T => choices[below(choices.length)];
  const m = new RtlNetlist('small');
  const pool: RtlSignal[] = [m.input('a', uint(2)), m.input('b', pick([uint(2), sint(2)])), m.input('c')];
  const any = () => (below(2) ? pick(pool) : pick(pool.slice(-3)));
  const literal = (width: number) =>
    constant(
      pick([
        () => '0'.repeat(width),
        () => '1'.repeat(width),
        () => 'x'.repeat(width),
        () => '1'.padStart(width, '0'),
        () => Array.from({ length: width }, () => pick([...'000111x'])).join(''),
      ])(),
    );
  const like = ({ type }: RtlSignal) =>
    (below(3) === 0 ? literal(type.width) : any()).resize(type.width)[type.signed ? 'asSigned' : 'asUnsigned']();
  for (let step = 0; step < 10; step++) {
    const a = any();
    const low = below(a.width);
    const undefinedAs = pick(['zero', 'x'] as const);
    const made = pick<() => RtlSignal>([
      () => a[pick(['add', 'sub', 'mul'] as const)](like(a)),
      () => binary(pick(['div', 'rem'] as const), a, like(a), undefinedAs),
      () => a[pick(['and', 'or', 'xor'] as const)](like(a)),
      () => a[pick(['and', 'or', 'xor'] as const)](like(a)),
      () => a[pick(['eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const)](like(a)),
      () => a[pick(['shl', 'shr'] as const)](below(2) ? below(a.width + 2) : any().asUnsigned()),
      () => a[pick(['neg', 'not', 'not', 'asSigned', 'asUnsigned', 'reduceAnd', 'reduceOr', 'reduceXor'] as const)](),
      () =>
        mux(
          below(9) ? any().bit(0) : literal(1),
          ...(pick([
            [a, like(a)],
            [like(a), a],
          ]) as [RtlSignal, RtlSignal]),
        ),
      () => concat(...[a, below(2) ? any() : literal(1 + below(2))].sort(() => below(2) - 0.5)),
      () => replicate(a, 2),
      () => a.resize(1 + below(6)),
      () => a.slice(low + below(a.width - low), low),
      () => dynamicPart(a, below(3) ? any().asUnsigned() : literal(3), 1 + below(a.width), undefinedAs),
    ])();
    if (made.width <= 8 && !made.constant) pool.push(made);
  }
  for (const [at, value] of pool.slice(-2).entries()) m.output(`y${at}`, value.type).assign(value);
  return m;
}

/** Shapes that chance seldom builds. */
const rareShapes: ((a: RtlSignal, b: RtlSignal, c: RtlSignal) => RtlSignal)[] = [
  (a, b, c) => a.and(b).or(a.and(replicate(c, 2))),
  (a, b, c) => a.or(b).and(a.or(replicate(c, 2))),
  (a, b, c) => c.and(a.bit(0)).or(c.not().and(b.bit(0))),
  (a, b) => concat(a.bit(1).and(b.bit(1)).not(), b.bit(0).and(a.bit(0)).not()),
  (a, b, c) => concat(mux(c, a, b), mux(c, b.bit(0), 1)),
  (a, b) => a.sub(b).add(b),
  (a, b) => a.add(b).sub(a),
  (a, b) => a.not().xor(b.not()),
  (a, b) => a.and(a.not().or(b)),
  (a, b) => a.or(a.not().or(b)),
  (a, b) => a.sub(b).eq(0),
  (a) => concat(replicate(a.bit(1), 3), a),
];

function shaped(shape: (typeof rareShapes)[number]): RtlNetlist {
  const m = new RtlNetlist('shaped');
  const value = shape(m.input('a', uint(2)), m.input('b', uint(2)), m.input('c'));
  m.output('y', value.type).assign(value);
  return m;
}

const count = Number(process.env.DESIGNS ?? 5000);
const designs = () => [
  ...rareShapes.map(shaped),
  ...Array.from({ length: count }, (_, seed) => smallExpressions(seed)),
];

function checked(rules: readonly Rule[]): { fired: Set<string>; faults: string[] } {
  const fired = new Set<string>();
  const faults = [] as string[];
  const watched = rules.map((rule): Rule => {
    const apply: Rule['apply'] = (operator, facts) => {
      const result = rule.apply(operator, facts);
      if (!result || result === operator.result) return result;
      fired.add(rule.name);
      const fault = faultOf(operator.result, result);
      if (fault) faults.push(`${rule.name}: ${fault} in\n${printNetlist(operator.result.netlist as RtlNetlist)}`);
      return result;
    };
    return { ...rule, apply };
  });
  for (const netlist of designs()) {
    let rounds = 0;
    while (faults.length === 0 && simplifyWith(netlist, watched))
      if (++rounds > 10) faults.push(`no rest for\n${printNetlist(netlist)}`);
    netlist.validate();
  }
  return { fired, faults };
}

describe('rewrite rules', () => {
  it('all fire, keep every defined bit, and come to rest', () => {
    const { fired, faults } = checked(allRules);
    expect(faults).toEqual([]);
    expect(allRules.map(({ name }) => name).filter((name) => !fired.has(name))).toEqual([]);
  });

  it('are caught when they are wrong only for an x', () => {
    const wrong: Rule = {
      name: 'spreads x',
      ops: ['mux'],
      apply: ({ operands: [c, a, b] }) => a.width === 1 && !a.type.signed && c.and(a.xor(b)).xor(b),
    };
    expect(checked([wrong]).faults[0]).toMatch(/^spreads x: [01] becomes x/);
  });

  it('rest on known bits that no defined value contradicts', () => {
    for (const netlist of designs().slice(0, 1000)) {
      const known = new KnownBits();
      const results = netlist.signals.filter(({ operator }) => operator && known.learn(operator));
      let wrong = false;
      forEveryInput(results, (valueAt) => {
        for (const result of results) {
          const predicted = known.bits(result);
          const actual = valueAt(result);
          wrong ||= ((predicted.value ^ actual.value) & ~predicted.unknown & ~actual.unknown) !== 0n;
        }
      });
      if (wrong) expect.fail(printNetlist(netlist));
    }
  });
});

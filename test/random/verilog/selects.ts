/** A variable with random selects, as a source or as a target. */
import { narrow, operand } from './expressions.js';
import type { Scope, Variable } from './scope.js';
import { highOf, lengthOf, lowOf, type Range, type Type } from './types.js';

export interface Selected {
  readonly text: string;
  readonly type: Type;
}

interface Rules {
  readonly depth: number;
  readonly mayLeaveRange: boolean;
  readonly mayBeDynamic: boolean;
  readonly isTarget?: boolean;
}

const plus = (text: string, amount: number): string =>
  amount === 0 ? text : `${text} ${amount < 0 ? '-' : '+'} ${Math.abs(amount)}`;

/** An index from `low` to `high`, unless the rules let it leave that range. */
function index(outer: Scope, low: number, high: number, { depth, mayLeaveRange, mayBeDynamic }: Rules): string {
  const scope = { ...outer, mayBeUnknown: false, sized: true };
  const { random } = scope;
  const count = high - low + 1;
  const counters = scope.counters.filter((counter) => mayLeaveRange || counter.high - counter.low < count);
  const fitting = scope.variables.filter(
    ({ type }) => type.kind === 'vector' && !type.signed && 2 ** type.width <= count,
  );
  const counted = (): string => {
    const counter = random.pick(counters);
    return random.oneIn(3) ? `${high + counter.low} - ${counter.name}` : plus(counter.name, low - counter.low);
  };
  const inRange = (): string => {
    const value = operand(scope, depth);
    // Verilator refuses a constant index of more than 32 bits, and does not extend a sign inside an index.
    const bits = scope.dialect === 'full' ? `{8'(${value.text})}` : value.text;
    if (low < 0) return plus(`$signed({1'b0, ${bits}}) % ${count}`, low);
    const ones = 2 ** Math.floor(Math.log2(count)) - 1;
    return random.pick([
      plus(`{${bits}} % ${count}`, low),
      plus(`(${bits} & ${ones})`, low),
      `${high} - (${bits} & ${ones})`,
    ]);
  };
  const anywhere = (): string => {
    const { text } = narrow(scope, depth);
    // Icarus takes an unsigned index of 2 ** 31 or more for a negative one, so only a signed index gets below 0.
    return random.pick([
      // It also subtracts the lowest index in too few bits.
      low === 0 ? text : `${text} + 0`,
      `${text} + ${Math.max(0, low)}`,
      `$signed(${text}) + ${low}`,
      `${high} - $signed({1'b0, ${text}})`,
      `${text} * 2`,
    ]);
  };
  return random.part(`${low}`, () =>
    random.weighted(
      [3, () => `${random.between(low, high)}`],
      [mayBeDynamic && counters.length > 0 && 8, counted],
      [mayBeDynamic && low >= 0 && fitting.length > 0 && 3, () => plus(random.pick(fitting).name, low)],
      [mayBeDynamic && depth >= 0 && 3, inRange],
      [mayBeDynamic && depth >= 0 && mayLeaveRange && 6, anywhere],
    ),
  );
}

export function bitsType(width: number): Type {
  return { kind: 'vector', text: '', width, range: { left: width - 1, right: 0 }, signed: false };
}

/** A part-select of elements of `stride` bits. */
function part(scope: Scope, text: string, range: Range, stride: number, rules: Rules): Selected {
  const { random } = scope;
  const count = random.between(1, Math.min(lengthOf(range), random.pick([3, 8, 70])));
  const lastStart = highOf(range) - count + 1;
  const fixed = (): string => {
    const overhang = rules.mayLeaveRange && count > 1 && random.oneIn(4) ? 1 : 0;
    const low = random.between(lowOf(range) - overhang, lastStart + overhang);
    return range.left >= range.right ? `${low + count - 1}:${low}` : `${low}:${low + count - 1}`;
  };
  const select = random.weighted(
    [2, fixed],
    [2, () => `${index(scope, lowOf(range), lastStart, rules)} +: ${count}`],
    [1, () => `${index(scope, lowOf(range) + count - 1, highOf(range), rules)} -: ${count}`],
  );
  return { text: `${text}[${select}]`, type: bitsType(count * stride) };
}

function descend(scope: Scope, selected: Selected, rules: Rules): Selected {
  const { random, dialect } = scope;
  const { text, type } = selected;
  const at = (range: Range, own = rules): string => `${text}[${index(scope, lowOf(range), highOf(range), own)}]`;
  if (type.kind === 'unpacked') {
    // Icarus checks only the flat address, so an index beyond one dimension reaches into another.
    const isFlat = type.element.kind !== 'unpacked' && !text.endsWith(']');
    // Outside a process, it aborts on a signal as the second index if the first is constant.
    const mayBeDynamic = dialect === 'full' || Boolean(scope.inProcess) || !text.endsWith(']');
    const word = at(type.range, { ...rules, mayBeDynamic, mayLeaveRange: rules.mayLeaveRange && isFlat });
    // It also aborts on a write to bits outside a word.
    const staysInWord = rules.isTarget && type.element.kind !== 'unpacked';
    return descend(
      scope,
      { text: word, type: type.element },
      { ...rules, mayLeaveRange: rules.mayLeaveRange && !staysInWord },
    );
  }
  if (type.kind === 'scalar' || type.kind === 'enum' || random.oneIn(type.kind === 'vector' ? 2 : 4)) return selected;
  if (type.kind === 'vector') {
    // In Icarus, a select of the only bit of a vector keeps its sign.
    if (type.width === 1 && type.signed && dialect !== 'full') return selected;
    return random.oneIn(3) ? { text: at(type.range), type: bitsType(1) } : part(scope, text, type.range, 1, rules);
  }
  if ('members' in type) {
    const member = random.pick(type.members);
    const inner = { text: `${text}.${member.name}`, type: member.type };
    return dialect === 'full' ? descend(scope, inner, rules) : inner;
  }
  if (dialect === 'full') {
    if (random.oneIn(4)) return part(scope, text, type.range, type.element.width, rules);
    return descend(scope, { text: at(type.range), type: type.element }, rules);
  }
  // Icarus takes a signal only as the last index of a packed array, and lets that reach into the next element.
  // It aborts on a part-select of an element, and on a write to an element that does not exist.
  const mayLeaveRange = rules.mayLeaveRange && !rules.isTarget;
  if (random.oneIn(2) || type.element.kind !== 'vector')
    return { text: at(type.range, { ...rules, mayLeaveRange }), type: type.element };
  const element = at(type.range, { ...rules, mayBeDynamic: false, mayLeaveRange: false });
  const { range } = type.element;
  return {
    text: `${element}[${index(scope, lowOf(range), highOf(range), { ...rules, mayLeaveRange: false })}]`,
    type: bitsType(1),
  };
}

export function source(scope: Scope, { name, type }: Variable, depth: number): Selected {
  const rules = { depth, mayLeaveRange: Boolean(scope.mayBeUnknown), mayBeDynamic: true };
  return descend(scope, { text: name, type }, rules);
}

export function target(scope: Scope, { name, type }: Variable): Selected {
  // Verilator takes no select as a target in a constant function.
  if (scope.isConstant) return { text: name, type };
  const mayLeaveRange = scope.dialect !== 'full' && scope.random.oneIn(2);
  const rules = { depth: 1, mayLeaveRange, mayBeDynamic: true, isTarget: true };
  return descend(scope, { text: name, type }, rules);
}

/** Random procedural statements, as lines of text. */
import { actuals, condition, expression, narrow, setItems, stream, takesInside, valueFor } from './expressions.js';
import { sizedLiteral, wildcardLiteral } from './literals.js';
import { block, type Counter, indented, type Scope, type Subroutine, type Variable, withVariables } from './scope.js';
import { bitsType, type Selected, target } from './selects.js';
import { declaration, dimensionsOf, elementOf, highOf, lowOf, type Type, variableType } from './types.js';

export interface Target extends Variable {
  readonly operator: '=' | '<=';
  readonly isResult?: boolean;
}

export interface Process extends Scope {
  readonly targets: readonly Target[];
  /** The statements that leave a construct around this point, such as `break;`. */
  readonly exits: readonly ((scope: Process) => string)[];
  readonly inFunction?: boolean;
  readonly mayContinue?: boolean;
}

function update(scope: Scope): string {
  const { random } = scope;
  // Icarus gives the amount of such a shift the width and the sign of the variable.
  if (scope.dialect === 'full' && random.oneIn(3))
    return `${random.pick(['<<=', '>>=', '>>>='])} ${narrow(scope, 1).text}`;
  return `${random.pick(['+=', '-=', '*=', '&=', '|=', '^='])} ${expression(scope, 1).text}`;
}

function assignment(scope: Process): string[] {
  const { random, dialect, targets } = scope;
  const variable = random.pick(targets);
  const { operator } = variable;
  const place = target(scope, variable);
  const { text, type } = place;
  const others = targets.filter((other) => other !== variable && other.operator === operator);
  const isPlain = (of: Type): boolean => elementOf(of).kind !== 'enum';
  const store = (into: Selected): string => `${into.text} ${operator} ${valueFor(scope, into.type, 2)};`;
  const joint = (): string => {
    const other = random.pick(others);
    // The standard does not say whether an index sees what another part of the target is given.
    const apart = {
      ...scope,
      variables: scope.variables.filter(({ name }) => name !== variable.name && name !== other.name),
    };
    const parts = [variable, other].map((each) => target(apart, each));
    if (!parts.every((part) => isPlain(part.type))) return store(place);
    return store({
      text: `{${parts[0].text}, ${parts[1].text}}`,
      type: bitsType(parts[0].type.width + parts[1].type.width),
    });
  };
  // Icarus gets `+=` and its kin wrong on a select and on the result of a function.
  const isSimple = text === variable.name && !variable.isResult;
  const mayUpdate = operator === '=' && isPlain(type) && (dialect === 'full' || (dialect === 'basic' && isSimple));
  return [
    random.weighted(
      [10, () => store(place)],
      [others.length > 0 && !scope.isConstant && 2, joint],
      [mayUpdate && 3, () => `${text} ${update(scope)};`],
      // Verilator can crash on `++` of a member.
      [mayUpdate && !text.includes('.') && 1, () => random.pick([`${text}++;`, `${text}--;`, `++${text};`])],
      [dialect === 'full' && isPlain(type) && 2, () => `${text} ${operator} ${stream(scope, type.width)};`],
    ),
  ];
}

type Body = () => string[];

function ifStatement(scope: Scope, body: Body, complete: boolean): string[] {
  const { random } = scope;
  const branches = random.several(1, random.pick([1, 1, 3]), (index) =>
    block(`${index > 0 ? 'else ' : ''}if (${condition(scope, 1).text})`, body()),
  );
  return [...branches.flat(), ...(complete || random.oneIn(2) ? block('else', body()) : [])];
}

function caseStatement(scope: Scope, body: Body, complete: boolean): string[] {
  const { random, dialect } = scope;
  const { text, width } = narrow(scope, 1);
  const list = (label: () => string) => (): string => random.several(1, 2, label).join(', ');
  // One unsigned label makes the subject unsigned, but both judges can still extend its sign.
  // Verilator does that to the labels too.
  const allSigned = random.oneIn(3);
  const subject = allSigned ? text : `{${text}}`;
  // Icarus cuts signed labels to the width of the subject, so that others match.
  const mayExceed = !allSigned || dialect === 'full';
  const half = 2 ** (width - 1);
  const label = (): string =>
    random.weighted(
      [!allSigned && 4, () => sizedLiteral(scope, width, false)],
      [
        (allSigned || dialect !== 'full') && 2,
        () => sizedLiteral(scope, width + (mayExceed ? random.below(3) : 0), true),
      ],
      [3, () => `${mayExceed ? random.between(-2, 2 ** width) : random.between(-half, half - 1)}`],
      [!allSigned && 1, () => (dialect === 'full' ? `{${narrow(scope, 0).text}}` : narrow(scope, 1).text)],
    );
  const wild = (wildcards: string) => list(() => wildcardLiteral(scope, width + Number(random.oneIn(5)), wildcards));
  const [head, labels] = random.weighted<[string, () => string]>(
    [4, () => [`case (${subject})`, list(label)]],
    [1, () => [`case (${subject} ${random.pick(['+', '-'])} ${narrow(scope, 0).text})`, list(label)]],
    // Verilator refuses a label that may read out of range.
    [dialect !== 'full' && 1, () => ["case (1'b1)", () => `(${condition(scope, 1).text})`]],
    [2, () => [`casez ({${text}})`, wild('?z')]],
    [2, () => [`casex ({${text}})`, wild('?xz')]],
    // Verilator does not take an `x` for a wildcard here.
    [takesInside(scope) && 4, () => [`case ({${text}}) inside`, () => setItems(scope, width, '?z')]],
  );
  const items = random.several(1, 3, () => block(`${labels()}:`, body()));
  if (complete || random.oneIn(2)) items.splice(random.oneIn(4) ? 0 : items.length, 0, block('default:', body()));
  return [head, ...indented(items.flat()), 'endcase'];
}

/** A `for` loop over the counter's values, in either direction. */
export function forLoop({ random, dialect }: Scope, { name, low, high }: Counter, body: readonly string[]): string[] {
  const isOld = dialect === 'verilog' || random.oneIn(4);
  const header = random.oneIn(3)
    ? `${name} = ${high}; ${name} >= ${low}; ${isOld ? `${name} = ${name} - 1` : `${name}--`}`
    : `${name} = ${low}; ${name} < ${high + 1}; ${isOld ? `${name} = ${name} + 1` : `${name}++`}`;
  if (!isOld) return block(`for (int ${header})`, body);
  return block('', [`integer ${name};`, ...block(`for (${header})`, body)], random.name('loop'));
}

function loop(outer: Process, depth: number): string[] {
  const { random, dialect } = outer;
  // Verilator refuses `<=` to an array in a loop that it does not unroll.
  const targets = outer.targets.filter(
    ({ type, operator }) => dialect !== 'full' || operator === '=' || type.kind !== 'unpacked',
  );
  if (targets.length === 0) return assignment(outer);
  const exits = dialect === 'full' ? [...outer.exits, () => 'break;'] : outer.exits;
  const scope = { ...outer, targets, exits, mayContinue: dialect === 'full' };
  const name = random.name('i');
  const low = random.pick([0, 0, 0, 1, -1]);
  const counter = { name, low, high: low + random.below(4) };
  const inner = { ...scope, counters: [...scope.counters, counter] };
  const counted = (): string[] => {
    const test = `${name} <= ${counter.high}${random.oneIn(2) ? ` && (${condition(scope, 0).text})` : ''}`;
    const testsLast = dialect !== 'verilog' && random.oneIn(3);
    // Verilator copies the body of a `do`, and then refuses the names and the exits in it.
    const turn =
      testsLast && dialect === 'full' ? assignment(inner) : statements({ ...inner, mayContinue: false }, depth);
    const body = [...turn, `${name} = ${name} + 1;`];
    const turns = testsLast ? [...block('do', body), `while (${test});`] : block(`while (${test})`, body);
    return block('', [`integer ${name};`, `${name} = ${low};`, ...turns], random.name('loop'));
  };
  return random.weighted(
    [5, () => forLoop(scope, counter, statements(inner, depth))],
    [1, () => block(`repeat (${random.below(4)})`, statements(scope, depth))],
    [2, counted],
  );
}

/** Gives each bit of a variable a value, on every path. */
export function fill(scope: Scope, variable: Target, depth: number): string[] {
  const { random, dialect } = scope;
  const { name, type, operator } = variable;
  if (type.kind === 'unpacked' && (dialect !== 'full' || random.oneIn(2))) {
    const counters = dimensionsOf(type).map((range) => ({
      name: random.name('i'),
      low: lowOf(range),
      high: highOf(range),
    }));
    const value = valueFor({ ...scope, counters: [...scope.counters, ...counters] }, elementOf(type), 1);
    const body = [`${name}${counters.map((counter) => `[${counter.name}]`).join('')} ${operator} ${value};`];
    if (dialect === 'full' && random.oneIn(2))
      return block(`foreach (${name}[${counters.map((counter) => counter.name).join(', ')}])`, body);
    return counters.reduceRight((inner, counter) => forLoop(scope, counter, inner), body);
  }
  const again: Body = () => fill(scope, variable, depth - 1);
  return random.weighted(
    [8, () => [`${name} ${operator} ${valueFor(scope, type, 1)};`]],
    [depth > 0 && 1, () => ifStatement(scope, again, true)],
    [depth > 0 && 1, () => caseStatement(scope, again, true)],
  );
}

/** A named block, with a variable of its own or with a `disable` in it. */
function namedBlock(scope: Process, depth: number): string[] {
  const { random } = scope;
  const label = random.name('block');
  if (random.oneIn(2)) {
    return block('', statements({ ...scope, exits: [...scope.exits, () => `disable ${label};`] }, depth, 2), label);
  }
  const local: Target = { name: random.name('v'), type: variableType(scope), operator: '=' };
  const inner = withVariables({ ...scope, targets: [...scope.targets, local] }, [local]);
  return block('', [`${declaration(local)};`, ...fill(scope, local, 1), ...statements(inner, depth, 2)], label);
}

/** Verilator wants the variable for an output to have the output's width. */
function callThroughCopies(scope: Process, task: Subroutine, results: readonly Target[]): string[] {
  const { random } = scope;
  const copies = task.outputs.map((type): Target => ({ name: random.name('v'), type, operator: '=' }));
  const lines = [
    ...copies.map((copy) => `${declaration(copy)};`),
    ...copies.flatMap((copy) => fill(scope, copy, 0)),
    `${task.name}(${[...actuals(scope, task, 1), ...copies.map(({ name }) => name)].join(', ')});`,
    ...copies.map(({ name }) => `${random.pick(results).name} ^= ${name};`),
  ];
  return block('', lines);
}

function statement(scope: Process, depth: number): string[] {
  const { random, dialect } = scope;
  const exits = scope.mayContinue ? [...scope.exits, () => 'continue;'] : scope.exits;
  const tasks = scope.inFunction ? [] : scope.subroutines.filter(({ width }) => width === undefined);
  const results = scope.targets.filter(({ operator, type }) => operator === '=' && type.kind === 'vector');
  const body: Body = () => statements(scope, depth - 1);
  const call = (): string[] => {
    const task = random.pick(tasks);
    if (dialect === 'full') return callThroughCopies(scope, task, results);
    const first = random.below(results.length);
    const outputs = task.outputs.map((_, index) => results[(first + index) % results.length].name);
    if (new Set(outputs).size < outputs.length) return assignment(scope);
    return [`${task.name}(${[...actuals(scope, task, 1), ...outputs].join(', ')});`];
  };
  const exit = (): string[] =>
    block(`if (${condition(scope, 0).text})`, [
      ...(random.oneIn(2) ? assignment(scope) : []),
      random.pick(exits)(scope),
    ]);
  return random.part([], () =>
    random.weighted(
      [8, () => assignment(scope)],
      [depth > 0 && 3, () => ifStatement(scope, body, false)],
      [depth > 0 && 2, () => caseStatement(scope, body, false)],
      [depth > 0 && 3, () => loop(scope, depth - 1)],
      [depth > 0 && 2, () => namedBlock(scope, depth - 1)],
      [exits.length > 0 && 4, exit],
      [tasks.length > 0 && results.length > 0 && 4, call],
    ),
  );
}

export function statements(outer: Process, depth: number, least = 1): string[] {
  const scope = { ...outer, inProcess: true };
  return scope.random.several(least, least + 1, () => statement(scope, depth)).flat();
}

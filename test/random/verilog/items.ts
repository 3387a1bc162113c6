/** Random items of a module. Each drives new variables from those before it, so there is no combinational loop. */
import { condition, expression, valueFor } from './expressions.js';
import { block, constantsOf, type Scope, type Variable, withVariables } from './scope.js';
import { fill, type Process, statements, type Target } from './statements.js';
import {
  arrayOf,
  declaration,
  highOf,
  lowOf,
  registerType,
  type Type,
  variableType,
  vectorType,
  withKeyword,
} from './types.js';

export interface Item {
  readonly lines: readonly string[];
  /** What later items may read. */
  readonly variables: readonly Variable[];
  /** What only an output may show, since it can be `x` or a read of it would race. */
  readonly shown?: readonly Variable[];
}

export function net(scope: Scope, width?: number): Variable {
  return { name: scope.random.name('w'), type: withKeyword('wire', vectorType(scope, width)) };
}

const declared = (variables: readonly Variable[]): string[] => variables.map((each) => `${declaration(each)};`);

export function continuous(scope: Scope): Item {
  const { random, dialect } = scope;
  const mayBeUnknown = dialect !== 'full' && random.oneIn(3);
  const nets = random.several(1, random.pick([1, 1, 2]), () => net(scope));
  const { text } = expression(
    { ...scope, mayBeUnknown, signed: random.oneIn(3) },
    random.between(mayBeUnknown ? 1 : 2, 3),
  );
  const lines =
    nets.length === 1
      ? [`${declaration(nets[0])} = ${text};`]
      : [...declared(nets), `assign {${nets.map(({ name }) => name).join(', ')}} = ${text};`];
  return mayBeUnknown ? { lines, variables: [], shown: nets } : { lines, variables: nets };
}

function storageType(scope: Scope): Type {
  const { random, dialect } = scope;
  if (!random.oneIn(4)) return variableType(scope);
  return arrayOf(scope, dialect === 'full' ? variableType(scope) : registerType(scope, random.between(1, 12)));
}

export function combinational(scope: Scope): Item {
  const { random, dialect } = scope;
  const targets = random.several(
    1,
    2,
    (): Target => ({ name: random.name('c'), type: storageType(scope), operator: '=' }),
  );
  const defaults = targets.flatMap((each, index) =>
    fill(withVariables({ ...scope, inProcess: true }, targets.slice(0, index)), each, 1),
  );
  const body = [...defaults, ...statements({ ...withVariables(scope, targets), targets, exits: [] }, 2)];
  if (dialect === 'full') return { lines: [...declared(targets), ...block('always_comb', body)], variables: targets };
  // In Icarus, two `always_comb` can wake each other for ever. `always @*` runs only when something that it reads changes.
  const woken = random.name('woken');
  const head = random.pick(['always @*', 'always @(*)']);
  return {
    lines: [`reg ${woken};`, ...declared(targets), ...block(head, [`${woken} = rst;`, ...body])],
    variables: targets,
  };
}

function initialised(scope: Scope, variable: Target): string[] {
  const constants = constantsOf(scope);
  if (variable.type.kind !== 'unpacked' && scope.random.oneIn(2))
    return [`${declaration(variable)} = ${valueFor(constants, variable.type, 1)};`];
  return [...declared([variable]), ...block('initial', fill(constants, { ...variable, operator: '=' }, 0))];
}

/** Without `powersUp`, the run starts with a reset, and what is reset needs no initial value. */
export function clocked(scope: Scope, powersUp: boolean): Item {
  const { random, dialect } = scope;
  const targets = random.several(1, 3, (index): Target => {
    const operator = index > 0 && random.oneIn(3) ? '=' : '<=';
    return { name: random.name('r'), type: storageType(scope), operator };
  });
  const hasReset = !powersUp || random.below(3) > 0;
  const reset = hasReset ? targets.filter((_, index) => index === 0 || random.oneIn(2)) : [];
  const lines = targets.flatMap((each) =>
    powersUp || !reset.includes(each) ? initialised(scope, each) : declared([each]),
  );
  const process: Process = { ...withVariables(scope, targets), targets, exits: [] };
  let body = statements(process, 2, 2);
  let events = 'posedge clk';
  if (hasReset) {
    const isLow = random.oneIn(3);
    if (random.oneIn(2)) events += `${random.pick([' or', ','])} ${isLow ? 'negedge rst_n' : 'posedge rst'}`;
    const test = random.pick(isLow ? ['!rst_n', '~rst_n', "rst_n == 1'b0"] : ['rst', 'rst', 'rst == 1']);
    const values = reset.flatMap((each) => fill(constantsOf(scope), each, 0));
    body = [...block(`if (${test})`, values), ...block('else', body)];
  }
  const keyword = dialect === 'full' && !lines.includes('initial begin') ? 'always_ff' : 'always';
  return {
    lines: [...lines, ...block(`${keyword} @(${events})`, body)],
    variables: targets.filter(({ operator }) => operator === '<='),
    shown: targets.filter(({ operator }) => operator === '='),
  };
}

/** A loop that drives each bit of a vector or each word of an array. */
export function generateLoop(scope: Scope): Item {
  const { random, dialect } = scope;
  const word = net(scope, random.between(2, 6));
  const variable = random.oneIn(2) ? word : { ...word, type: arrayOf(scope, word.type) };
  const drive = (inner: Scope, text: string, type: Type): string[] => {
    if (type.kind !== 'unpacked' && (type.kind !== 'vector' || text !== word.name)) {
      const local = net(inner);
      const value = expression(withVariables(inner, [local]), 1).text;
      return [`${declaration(local)} = ${expression(inner, 1).text};`, `assign ${text} = ${value};`];
    }
    const counter = { name: random.name('g'), low: lowOf(type.range), high: highOf(type.range) };
    const { name, low, high } = counter;
    const element = type.kind === 'unpacked' ? type.element : type;
    const body = drive({ ...inner, counters: [...inner.counters, counter] }, `${text}[${name}]`, element);
    const head = `${name} = ${low}; ${name} <= ${high}; ${name} = ${name} + 1`;
    if (dialect !== 'verilog') return block(`for (genvar ${head})`, body, random.name('each'));
    genvars.push(`genvar ${name};`);
    return block(`for (${head})`, body, random.name('each'));
  };
  const genvars: string[] = [];
  const loops = drive(scope, variable.name, variable.type);
  return { lines: [...declared([variable]), ...genvars, 'generate', ...loops, 'endgenerate'], variables: [variable] };
}

export function generateChoice(scope: Scope): Item {
  const { random } = scope;
  const variable = net(scope);
  const arm = (head: string): string[] =>
    block(head, [`assign ${variable.name} = ${expression(scope, 2).text};`], random.name('arm'));
  const { text } = condition(constantsOf(scope), 1);
  const lines = random.oneIn(3)
    ? [`case ({|(${text}), 1'b1})`, ...arm("2'd0, 2'd1:"), ...arm('default:'), 'endcase']
    : [...arm(`if (${text})`), ...arm('else')];
  return { lines: [...declared([variable]), ...lines], variables: [variable] };
}

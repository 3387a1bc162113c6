/** A random module of Verilog or SystemVerilog, as text. Nothing here uses the reader's code. */
import { randomBits } from '../../support/differential/random.js';
import { Choices } from './choices.js';
import { expression } from './expressions.js';
import { clocked, combinational, continuous, generateChoice, generateLoop, type Item, net } from './items.js';
import { constantsOf, type Dialect, indented, type Scope, type Variable, withVariables } from './scope.js';
import { source } from './selects.js';
import { randomFunction, randomTask } from './subroutines.js';
import { declaration, highOf, integerType, lowOf, type Type, typedef, vectorType } from './types.js';

export interface Port {
  readonly name: string;
  readonly width: number;
}

export interface Sample {
  readonly seed: number;
  readonly dialect: Dialect;
  readonly top: string;
  readonly file: string;
  readonly text: string;
  /** All but `clk`. */
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** The values of the inputs in each cycle. */
  readonly cycles: readonly (readonly bigint[])[];
  /** See `Choices.parts`. */
  readonly parts: readonly number[];
}

interface Module {
  readonly name: string;
  /** Its own, after those of its children. */
  readonly lines: readonly string[];
  readonly parameters: readonly Variable[];
  readonly inputs: readonly Variable[];
  readonly outputs: readonly Variable[];
}

/** The first cycles only wake each process and reset it, so their outputs are not compared. */
export const openingCycles = 2;
const cycleCount = 14;

function parameter(scope: Scope, keyword: string): { variable: Variable; text: string } {
  const { random } = scope;
  const value = expression({ ...constantsOf(scope), sized: true }, 2);
  const type = random.weighted<Type>(
    [3, () => vectorType(scope, random.between(2, 12))],
    [1, () => vectorType(scope, random.between(30, scope.isWide ? 70 : 32))],
    [1, () => integerType],
    // Without a range it has the width of its value, which an instance can change. So nothing selects from it.
    [2, () => ({ kind: 'scalar', text: '', width: 64 })],
  );
  const variable = { name: random.name('P'), type, isConstant: true };
  return { variable, text: `${keyword} ${declaration(variable)} = ${value.text}` };
}

/** An instance whose connections are wider or narrower than its ports. */
function instance(outer: Scope, child: Module): Item {
  // Icarus forgets the type of an enum member that an instance uses.
  const scope = outer.dialect === 'full' ? outer : { ...outer, types: [] };
  const { random } = scope;
  const override = ({ name }: Variable): string => {
    const { text } = expression({ ...constantsOf(scope), sized: true }, 1);
    // Verilator does not widen an expression to its parameter before it computes it.
    return `.${name}(${scope.dialect === 'full' ? `{${text}}` : text})`;
  };
  const overrides = child.parameters.filter(() => random.oneIn(2)).map(override);
  const nets = child.outputs.map(() => net(scope));
  const value = (): string => {
    const { text } = expression({ ...scope, sized: true }, random.below(3));
    // A connection is an assignment, but Icarus does not widen an expression to its port before it computes it.
    return scope.dialect === 'full' || /^\w+$/.test(text) ? text : `{${text}}`;
  };
  const connections = [
    ['clk', 'clk'],
    ['rst', 'rst'],
    ...child.inputs.map(({ name }) => [name, value()]),
    ...child.outputs.map(({ name }, index) => [name, nets[index].name]),
  ];
  const byName = random.oneIn(2);
  const list = connections.map(([port, text]) => (byName ? `.${port}(${text})` : text)).join(', ');
  const line = `${child.name} ${overrides.length > 0 ? `#(${overrides.join(', ')}) ` : ''}${random.name('u')} (${list});`;
  return { lines: [...nets.map((each) => `${declaration(each)};`), line], variables: nets };
}

/** Each process has a task of its own. In Icarus, two `always @*` that call one task wake each other for ever. */
function withTask(scope: Scope, process: (inner: Scope) => Item): Item {
  const task = scope.random.part(undefined, () => (scope.random.oneIn(4) ? randomTask(scope) : undefined));
  if (!task) return process(scope);
  const item = process({ ...scope, subroutines: [...scope.subroutines, task.subroutine] });
  return { ...item, lines: [...task.lines, ...item.lines] };
}

function wordsOf(text: string, type: Type): string[] {
  if (type.kind !== 'unpacked') return [text];
  const low = lowOf(type.range);
  return Array.from({ length: highOf(type.range) - low + 1 }, (_, at) =>
    wordsOf(`${text}[${low + at}]`, type.element),
  ).flat();
}

/** An output that shows a variable. */
function output(scope: Scope, variable: Variable): { port: Variable; line: string } {
  const { random } = scope;
  const { name, type } = variable;
  const read = type.kind === 'unpacked' && random.oneIn(2) ? source(scope, variable, 1) : undefined;
  const port = { name: `${name}_o`, type: vectorType(scope, (read ?? variable).type.width) };
  const value = type.kind === 'unpacked' ? `{${wordsOf(name, type).join(', ')}}` : name;
  return { port, line: `assign ${port.name} = ${read?.text ?? value};` };
}

function randomModule(empty: Scope, name: string, powersUp: boolean, isTop: boolean): Module {
  const { random, dialect } = empty;
  let scope = empty;
  const before: string[] = [];
  const body = ['wire rst_n = ~rst;'];
  const parameters = random.several(0, isTop ? 1 : 2, () => {
    const made = parameter(scope, 'parameter');
    scope = withVariables(scope, [made.variable]);
    return made;
  });
  for (let count = dialect === 'verilog' ? 0 : random.below(3); count > 0; count--) {
    const { type, line } = typedef(scope);
    scope = { ...scope, types: [...scope.types, type] };
    body.push(line);
  }
  for (let count = random.pick([0, 0, 0, 1, 1, isTop ? 2 : 0]); count > 0; count--) {
    const made = random.part(undefined, () => randomFunction(scope));
    if (made) scope = { ...scope, subroutines: [...scope.subroutines, made.subroutine] };
    body.push(...(made?.lines ?? []));
  }
  const inputs = [
    ...['a', 'b', 'c'].map((port) => ({ name: port, type: vectorType(scope) })),
    { name: 's', type: vectorType(scope, random.between(1, 3), false) },
    { name: 't', type: vectorType(scope, random.between(2, 4)) },
  ];
  scope = withVariables(scope, inputs);
  const outputs: Variable[] = [];
  const constant = (): Item => {
    const { variable, text } = parameter(scope, 'localparam');
    return { lines: [`${text};`], variables: [variable] };
  };
  const child = (): Item => {
    const made = randomModule(empty, `${name}_${random.name('child')}`, powersUp, false);
    before.push(...made.lines);
    return instance(scope, made);
  };
  for (let count = isTop ? random.between(2, 4) : 1; count > 0; count--) {
    const { lines, variables } = random.part<Item>({ lines: [], variables: [] }, () => {
      const item = random.weighted(
        [8, () => continuous(scope)],
        [5, () => withTask(scope, combinational)],
        [5, () => withTask(scope, (inner) => clocked(inner, powersUp))],
        [2, constant],
        [1, () => generateLoop(scope)],
        [1, () => generateChoice(scope)],
        [isTop && 2, child],
      );
      const shown = [...item.variables, ...(isTop ? (item.shown ?? []) : [])].map((each) =>
        output({ ...scope, mayBeUnknown: isTop && dialect !== 'full' && random.oneIn(2) }, each),
      );
      outputs.push(...shown.map(({ port }) => port));
      return { ...item, lines: [...item.lines, ...shown.map(({ line }) => line)] };
    });
    body.push(...lines);
    scope = withVariables(scope, variables);
  }
  const ports = [
    'input clk',
    'input rst',
    ...inputs.map((port) => `input ${declaration(port)}`),
    ...outputs.map((port) => `output ${declaration(port)}`),
  ];
  const head = `module ${name}${parameters.length > 0 ? ` #(${parameters.map(({ text }) => text).join(', ')})` : ''}`;
  const header = random.oneIn(4)
    ? [
        `${head} (${ports.map((port) => port.split(' ').at(-1)).join(', ')});`,
        ...indented(ports.map((port) => `${port};`)),
      ]
    : [`${head} (${ports.join(', ')});`];
  const lines = [...before, ...header, ...indented(body), 'endmodule'];
  return { name, lines, parameters: parameters.map(({ variable }) => variable), inputs, outputs };
}

/** Verilator is slow to compile, so it gets one seed in twenty. */
export function dialectOf(seed: number): Dialect {
  if (seed % 20 === 0) return 'full';
  return seed % 2 === 0 ? 'basic' : 'verilog';
}

export function sampleOf(seed: number, omitted?: ReadonlySet<number>): Sample {
  const random = new Choices(seed, omitted);
  const dialect = dialectOf(seed);
  const powersUp = random.oneIn(2);
  const scope = { random, dialect, isWide: random.oneIn(3), variables: [], counters: [], subroutines: [], types: [] };
  const { name, lines, inputs, outputs } = randomModule(scope, `m${seed}`, powersUp, true);
  const portOf = (port: Variable): Port => ({ name: port.name, width: port.type.width });
  const cycles = Array.from({ length: cycleCount }, (_, cycle) => {
    const resets = cycle < openingCycles ? !powersUp && cycle > 0 : random.oneIn(8);
    return [BigInt(resets), ...inputs.map(({ type }) => randomBits(type.width, random.below))];
  });
  return {
    seed,
    dialect,
    top: name,
    file: `${name}.${dialect === 'verilog' ? 'v' : 'sv'}`,
    text: `${lines.join('\n')}\n`,
    inputs: [{ name: 'rst', width: 1 }, ...inputs.map(portOf)],
    outputs: outputs.map(portOf),
    cycles,
    parts: random.parts,
  };
}

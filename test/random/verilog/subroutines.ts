/** Random functions and tasks. They read only their arguments and constants, so each caller is sensitive to all they read. */
import { actuals, expression, valueFor } from './expressions.js';
import { block, constantsOf, indented, type Scope, type Subroutine, type Variable, withVariables } from './scope.js';
import { fill, type Process, statements, type Target } from './statements.js';
import { declaration, integerType, registerType, type Type, variableType, vectorType } from './types.js';

export interface Definition {
  readonly subroutine: Subroutine;
  readonly lines: string[];
}

const withoutSignals = (scope: Scope): Scope => ({ ...scope, variables: constantsOf(scope).variables });

function formalType(scope: Scope): Type {
  if (scope.dialect === 'full') return variableType(scope);
  if (scope.random.oneIn(8)) return integerType;
  return scope.dialect === 'basic' ? registerType(scope) : vectorType(scope);
}

function formals(scope: Scope): Variable[] {
  const { random } = scope;
  return random.several(1, 3, (index) => ({
    name: random.name('x'),
    type: index === 1 ? registerType(scope, random.between(2, 4)) : formalType(scope),
  }));
}

/** The first lines, with the ports in brackets or as declarations. */
function header({ random, dialect }: Scope, head: string, ports: readonly string[]): string[] {
  // Icarus takes no `logic` in such declarations.
  return dialect !== 'basic' && random.oneIn(3)
    ? [`${head};`, ...indented(ports.map((port) => `${port};`))]
    : [`${head}(${ports.join(', ')});`];
}

export function randomFunction(outer: Scope): Definition {
  const { random, dialect } = outer;
  const name = random.name('fn');
  const inputs = formals(outer);
  // Verilator does not run a function that calls itself.
  const recursive = dialect !== 'full' && random.oneIn(4);
  // Icarus has many faults in constant functions: it loses signs and ranges, and refuses calls in named blocks.
  const isConstant = dialect === 'full' && random.oneIn(2);
  const scope = withVariables(isConstant ? constantsOf(outer) : withoutSignals(outer), inputs);
  const result: Target = { name, type: formalType(scope), operator: '=', isResult: true };
  const local: Target = { name: random.name('v'), type: variableType(scope), operator: '=' };
  const { width } = result.type;
  const subroutine = { name, inputs: inputs.map(({ type }) => type), outputs: [], width, recursive, isConstant };
  const process: Process = {
    ...withVariables(scope, [local]),
    targets: [local, result],
    // Icarus aborts on `return` in a function that calls itself.
    exits: dialect === 'verilog' || recursive ? [] : [(at) => `return ${valueFor(at, result.type, 1)};`],
    inFunction: true,
  };
  const body = [...fill(scope, local, 0), ...fill(process, result, 1), ...statements(process, 1)];
  if (recursive) {
    const inner = `${name}(depth - 1, ${actuals(process, { ...subroutine, recursive: false }, 1).join(', ')})`;
    body.push(`if (depth > 0) ${name} = ${inner} ${random.pick(['+', '^', '-'])} (${expression(process, 1).text});`);
  }
  const ports = [...(recursive ? ['integer depth'] : []), ...inputs.map(declaration)].map((port) => `input ${port}`);
  const head = `function ${recursive || random.oneIn(2) ? 'automatic ' : ''}${declaration(result)}`;
  const lines = [
    ...header(outer, head, ports),
    ...indented([`${declaration(local)};`, ...block('', body)]),
    'endfunction',
  ];
  return { subroutine, lines };
}

export function randomTask(outer: Scope): Definition {
  const { random, dialect } = outer;
  const name = random.name('tk');
  const inputs = formals(outer);
  const outputs = random.several(
    1,
    2,
    (): Target => ({ name: random.name('x'), type: registerType(outer), operator: '=' }),
  );
  const inouts = outputs.filter(() => random.oneIn(3));
  const scope = withVariables(withoutSignals(outer), [...inputs, ...inouts]);
  const exit = dialect === 'full' ? 'return;' : `disable ${name}_body;`;
  const process: Process = { ...withVariables(scope, outputs), targets: outputs, exits: [() => exit] };
  const body = [
    ...outputs.flatMap((output) => (inouts.includes(output) ? [] : fill(scope, output, 1))),
    ...statements(process, 1),
  ];
  const ports = [
    ...inputs.map((input) => `input ${declaration(input)}`),
    ...outputs.map((output) => `${inouts.includes(output) ? 'inout' : 'output'} ${declaration(output)}`),
  ];
  const lines = [
    ...header(outer, `task ${random.pick(['', 'automatic '])}${name}`, ports),
    ...indented(block('', body, `${name}_body`)),
    'endtask',
  ];
  return {
    subroutine: { name, inputs: inputs.map(({ type }) => type), outputs: outputs.map(({ type }) => type) },
    lines,
  };
}

/** Elaborates procedural statements. Prints and assertions are dropped with a warning, before any name in them is looked up. */
import {
  type Expression,
  type Label,
  type Statement,
  type Subroutine,
  type Variable,
  variablesIn,
} from '../model/tree.js';
import { type ArrayType, integer, isUnpacked, lengthOf } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { bindCall } from './calls.js';
import { numberAt } from './constants.js';
import { asInteger, assigned, checkNumber } from './conversions.js';
import { checkDeclared, declareItems, newVariable } from './declarations.js';
import { droppedKind, dropsUseOf, hasEffect, subjectOf, warnOfDropped } from './dropped.js';
import { bindMatches } from './expressions.js';
import { meaningOf } from './names.js';
import { arithmetic, comparison } from './operators.js';
import type { Scope } from './scope.js';
import { bindPlace } from './selects.js';
import { dimensionsOf } from './system.js';
import { bindAssignment, noteWrite } from './targets.js';

const nothingAt = (at: Position): Statement => ({ kind: 'block', at, body: [] });

function reference(variable: Variable): Expression {
  return { kind: 'variable', at: variable.at, type: variable.type, variable };
}

interface Loop {
  readonly whole: Label;
  readonly turn: Label;
}

/** Elaborates the statements of one process or subroutine. */
export class StatementBinder {
  readonly #loops: Loop[] = [];
  /** The named blocks around the current statement. */
  readonly #blocks: Label[] = [];

  constructor(readonly subroutine?: Subroutine) {}

  sequence(scope: Scope, statements: readonly Syntax.Statement[], at: Position, label?: Label): Statement {
    return { kind: 'block', at, label, body: statements.map((statement) => this.statement(scope, statement)) };
  }

  statement(scope: Scope, syntax: Syntax.Statement): Statement {
    if (!hasEffect(syntax)) {
      warnOfDropped(syntax, scope.design.report);
      return nothingAt(syntax.at);
    }
    const subject = subjectOf(syntax);
    if (subject !== undefined && dropsUseOf(scope, subject, syntax.at)) return nothingAt(syntax.at);
    const statement = this.#bind(scope, syntax);
    return syntax.comments ? { ...statement, comments: syntax.comments } : statement;
  }

  #bind(scope: Scope, syntax: Syntax.Statement): Statement {
    const { at } = syntax;
    const condition = (expression: Syntax.Expression): Expression => checkNumber(scope.selfDetermined(expression));
    switch (syntax.kind) {
      case 'block':
        return this.#block(scope, syntax);
      case 'declare':
        return this.#declare(scope, syntax.declaration);
      case 'expression':
        return this.#expression(scope, syntax.expression);
      case 'nonblocking':
        return { kind: 'assign', at, blocking: false, ...bindAssignment(scope, syntax, false) };
      case 'if': {
        const branches = syntax.branches.map((branch) => ({
          condition: condition(branch.condition),
          body: this.statement(scope, branch.body),
        }));
        return {
          kind: 'if',
          at,
          complete: syntax.complete,
          branches,
          otherwise: syntax.otherwise && this.statement(scope, syntax.otherwise),
        };
      }
      case 'case':
        return this.#case(scope, syntax);
      case 'loop':
        return this.#for(scope, syntax);
      case 'repeat': {
        const count = asInteger(scope.selfDetermined(syntax.count));
        const limit = newVariable('count', at, count.type, { automatic: true });
        const counter = newVariable('turn', at, integer, { automatic: true });
        const loop = this.#counting(scope, counter, 0, 1, comparison('<', reference(counter), reference(limit)), () =>
          this.statement(scope, syntax.body),
        );
        return { kind: 'block', at, body: [{ kind: 'declare', at, variable: limit, value: count }, loop] };
      }
      case 'foreach':
        return this.#foreach(scope, syntax);
      case 'break':
      case 'continue': {
        const loop = this.#loops.at(-1) ?? invalid(at, `\`${syntax.kind}\` can only stand in a loop`);
        return { kind: 'exit', at, label: syntax.kind === 'break' ? loop.whole : loop.turn };
      }
      case 'return':
        return this.#return(scope, syntax.value, at);
      case 'disable':
        return this.#disable(scope, syntax.name);
      case 'delay':
        scope.design.report.warn(
          at,
          'synthesis-mismatch',
          'a delay is ignored, so the statements behind it run at once',
        );
        return this.statement(scope, syntax.body);
      case 'wait':
        return unsupported(
          at,
          'waiting for an event in the middle of a process',
          'start the process with its only `@`',
        );
      case 'assertion':
        return nothingAt(at);
      case 'unsupported':
        return unsupported(at, syntax.construct);
    }
  }

  #block(outer: Scope, { name, declarations, body, at }: Syntax.StatementOf<'block'>): Statement {
    if (name === undefined && declarations.length === 0) return this.sequence(outer, body, at);
    const scope = outer.inner(name);
    const label = { name };
    declareItems(scope, declarations, { automatic: this.subroutine !== undefined, inProcess: true });
    if (name !== undefined && !outer.has(name)) outer.define(name, at, { kind: 'scope', scope, label });
    this.#blocks.push(label);
    const block = this.sequence(scope, body, at, label);
    this.#blocks.pop();
    return block;
  }

  /** An automatic variable gets its value each time the block runs, and a static one at power-up. */
  #declare(scope: Scope, { declarators, direction, at }: Syntax.Declaration): Statement {
    const body = declarators.flatMap(({ name, at, value }): Statement[] => {
      const meaning = checkDeclared(scope, name, at);
      if (meaning?.kind !== 'variable') return [];
      const { variable } = meaning;
      const isFormal = direction || this.subroutine?.formals.some((formal) => formal.variable === variable);
      if (isFormal) return [];
      if (variable.automatic)
        return [{ kind: 'declare', at, variable, value: value && scope.assignedTo(value, variable.type) }];
      if (value) scope.body?.initialise(scope, variable, value);
      return [];
    });
    return { kind: 'block', at, body };
  }

  #expression(scope: Scope, syntax: Syntax.Expression): Statement {
    const { at } = syntax;
    if (syntax.kind === 'assignment')
      return { kind: 'assign', at, blocking: true, ...bindAssignment(scope, syntax, true) };
    if (syntax.kind === 'cast') return this.#expression(scope, syntax.operand);
    if (syntax.kind === 'system') return droppedKind(syntax.name) ? nothingAt(at) : this.#load(scope, syntax);
    const call =
      syntax.kind === 'call'
        ? bindCall(scope, syntax.callee, syntax.arguments, false)
        : bindCall(scope, syntax, [], false);
    return { kind: 'evaluate', at, expression: call };
  }

  #load(scope: Scope, { name, arguments: given, at }: Syntax.ExpressionOf<'system'>): Statement {
    if (!/^\$readmem[hb]$/.test(name)) unsupported(at, `the system task \`${name}\``);
    const [file, array, ...range] = given.flatMap(({ value }) => value ?? []);
    const target = array && bindPlace(scope, array);
    if (!target || !isUnpacked(target.type) || target.type.kind !== 'array')
      invalid(at, `\`${name}\` needs the name of a file and an array`);
    const bounds = range.map((each) => asInteger(scope.selfDetermined(each)));
    return {
      kind: 'load',
      at,
      radix: name === '$readmemh' ? 16 : 2,
      file: scope.selfDetermined(file),
      target: noteWrite(scope, target, true),
      range: bounds,
    };
  }

  #case(scope: Scope, { match, complete, subject: syntax, items, at }: Syntax.StatementOf<'case'>): Statement {
    const labelled = items.filter(({ labels }) => labels.length > 0);
    const { subject, groups } = bindMatches(
      scope,
      syntax,
      labelled.map(({ labels }) => labels),
    );
    const fallback = items.find(({ labels }) => labels.length === 0);
    return {
      kind: 'case',
      at,
      complete,
      wildcards: match === 'case' ? 'none' : match === 'casez' ? 'z' : 'xz',
      symmetric: match !== 'inside',
      subject,
      items: labelled.map(({ body, comments }, index) => ({
        labels: groups[index],
        comments,
        body: this.statement(scope, body),
      })),
      otherwise: fallback && this.statement(scope, fallback.body),
    };
  }

  /** The body of a loop, with the labels that `break` and `continue` leave. */
  #body(scope: Scope, counters: readonly Variable[], whole: Label, elaborate: () => Statement): Statement {
    const footprint = scope.body?.accesses.current;
    const turn = {};
    this.#loops.push({ whole, turn });
    footprint?.counters.push(...counters);
    for (const { usage } of counters) usage.counter = true;
    if (footprint) footprint.loops++;
    const body = elaborate();
    if (footprint) footprint.loops--;
    footprint?.counters.splice(footprint.counters.length - counters.length);
    this.#loops.pop();
    return { kind: 'block', at: body.at, label: turn, body: [body] };
  }

  #for(outer: Scope, syntax: Syntax.StatementOf<'loop'>): Statement {
    const { at, testsFirst } = syntax;
    const declarations = syntax.start.filter((each) => each.kind === 'declaration');
    const scope = declarations.length > 0 ? outer.inner() : outer;
    declareItems(scope, declarations, { automatic: true, inProcess: true });
    const start = syntax.start.map((each) =>
      each.kind === 'declaration' ? this.#declare(scope, each) : this.statement(scope, each),
    );
    const condition = syntax.condition && checkNumber(scope.selfDetermined(syntax.condition));
    const steps = syntax.steps.map((step) => this.statement(scope, step));
    const counters = steps.flatMap((step) => (step.kind === 'assign' ? variablesIn(step.target) : []));
    const label = {};
    const body = this.#body(scope, counters, label, () => this.statement(scope, syntax.body));
    return { kind: 'block', at, body: [...start, { kind: 'loop', at, label, condition, testsFirst, body, steps }] };
  }

  /** A loop over a counter of our own. `whole` is given where a `break` leaves several such loops. */
  #counting(
    scope: Scope,
    counter: Variable,
    first: number,
    step: number,
    condition: Expression,
    elaborate: () => Statement,
    whole: Label = {},
  ): Statement {
    const { at } = counter;
    const target = reference(counter);
    const next: Statement = {
      kind: 'assign',
      at,
      blocking: true,
      target,
      value: assigned(arithmetic([target, numberAt(at, step)], ['+']), integer),
    };
    const loop: Statement = {
      kind: 'loop',
      at,
      label: {},
      condition,
      testsFirst: true,
      body: this.#body(scope, [counter], whole, elaborate),
      steps: [next],
    };
    return {
      kind: 'block',
      at,
      label: this.#loops.some((each) => each.whole === whole) ? undefined : whole,
      body: [{ kind: 'declare', at, variable: counter, value: numberAt(at, first) }, loop],
    };
  }

  #foreach(outer: Scope, { array, indices, body, at }: Syntax.StatementOf<'foreach'>): Statement {
    const dimensions = dimensionsOf(bindPlace(outer, array).type);
    if (indices.length > dimensions.length) invalid(at, `the array has only ${dimensions.length} dimensions`);
    const scope = outer.inner();
    const whole = {};
    const named = indices.flatMap((name, index): [string, ArrayType][] =>
      name === undefined ? [] : [[name, dimensions[index]]],
    );
    const from = (level: number): Statement => {
      if (level === named.length) return this.statement(scope, body);
      const [name, dimension] = named[level];
      const counter = newVariable(name, at, integer, { automatic: true });
      scope.define(name, at, { kind: 'variable', variable: counter });
      const step = dimension.left <= dimension.right ? 1 : -1;
      const going = comparison('!=', reference(counter), numberAt(at, dimension.left + step * lengthOf(dimension)));
      return this.#counting(scope, counter, dimension.left, step, going, () => from(level + 1), whole);
    };
    return from(0);
  }

  #return(scope: Scope, value: Syntax.Expression | undefined, at: Position): Statement {
    const { label, result } = this.subroutine ?? invalid(at, '`return` can only stand in a function or a task');
    const exit: Statement = { kind: 'exit', at, label };
    if (!value) return exit;
    if (!result) invalid(at, 'this function or task returns no value');
    return {
      kind: 'block',
      at,
      body: [
        { kind: 'assign', at, blocking: true, target: reference(result), value: scope.assignedTo(value, result.type) },
        exit,
      ],
    };
  }

  #disable(scope: Scope, name: Syntax.Expression): Statement {
    const { at } = name;
    const own =
      name.kind === 'name'
        ? [this.subroutine?.label, ...this.#blocks].findLast((label) => label?.name === name.name)
        : undefined;
    const meaning = own ? undefined : meaningOf(scope, name);
    const label = own ?? (meaning?.kind === 'scope' ? meaning.label : undefined);
    if (!label || (!own && !this.#blocks.includes(label)))
      unsupported(at, 'a `disable` of a block or task that it does not stand in');
    return { kind: 'exit', at, label };
  }
}

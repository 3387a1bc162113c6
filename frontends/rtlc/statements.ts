/** Reads statements. The flip-flops of the module must be in place. */
import { clockingKey } from '../../ir/core/cells.js';
import { type Assignment, assignment, type Process, type Statement, targetsOf } from '../../ir/core/statements.js';
import type { JsonStatement } from '../../ir/formats/rtlc-json.js';
import { limits } from '../../ir/support/limits.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { choicesOf, type Field, type Members } from './field.js';
import { readOffset, readPattern } from './literals.js';
import type { ModuleScope } from './scope.js';

type JsonBranch = Extract<JsonStatement, { kind: 'if' }>['branches'][number];
type JsonCase = NonNullable<Extract<JsonStatement, { kind: 'switch' }>['cases']>[number];

/** Whether a kind of statement may stand inside another statement. */
const canNest: Readonly<Record<Statement['kind'], boolean>> = { assign: true, if: true, switch: true, process: false };
const allKinds = choicesOf(canNest);
const nestedKinds = allKinds.filter((kind) => canNest[kind]);

function readAssignment(member: Members<JsonStatement>, scope: ModuleScope, location?: SourceLocation): Assignment {
  const target = scope.target(member('target'));
  if (!member('index').present) {
    const offset = readOffset(member('offset'));
    return assignment(target, scope.part(member('value'), target.type, offset), location, offset);
  }
  const value = scope.unsigned(member('value'));
  if (value.width > target.width) member('value').fail(`is wider than the ${target.width} bits of its target`);
  return assignment(target, value, location, 0, scope.unsigned(member('index')));
}

function readProcess(member: Members<JsonStatement>, scope: ModuleScope, location?: SourceLocation): Process {
  const clocking = member('clock').optional(() => scope.clocking(member));
  const body = readBody(member('body'), scope, 0);
  if (clocking) {
    const key = clockingKey(clocking);
    const odd = [...targetsOf(body)].find(
      ({ register }) => !register || clockingKey(register.flipFlop.clocking) !== key,
    );
    if (odd)
      member('body').fail(`assigns ${odd}, which is not the \`next\` of a register with this clock and these resets`);
  }
  const listed = member('sensitivity')
    .list()
    .map((field) => scope.signals.get(field));
  const sensitivity = [...new Set(listed)].filter(({ constant }) => !constant);
  return { kind: 'process', name: member('name').name(), clocking, sensitivity, body, location };
}

function readBody(body: Field, scope: ModuleScope, depth: number): Statement[] {
  return body.list().map((field) => readStatement(field, scope, depth, nestedKinds));
}

function readStatement(
  field: Field,
  scope: ModuleScope,
  depth: number,
  kinds: readonly Statement['kind'][],
): Statement {
  if (depth > limits.nesting) field.fail(`nests deeper than the limit of ${limits.nesting} levels`, undefined, 'limit');
  return field.object((member: Members<JsonStatement>): Statement => {
    const kind = member('kind').choice(kinds);
    const location = scope.file.location(member('source'));
    const inner = (body: Field): Statement[] => readBody(body, scope, depth + 1);
    switch (kind) {
      case 'assign':
        return readAssignment(member, scope, location);
      case 'process':
        return readProcess(member, scope, location);
      case 'if': {
        const readBranch = (branch: Members<JsonBranch>) => ({
          condition: scope.bit(branch('condition')),
          body: inner(branch('body')),
        });
        const branches = member('branches')
          .list()
          .map((branch) => branch.object(readBranch));
        if (branches.length === 0) member('branches').fail('must hold at least one branch');
        return { kind, branches, otherwise: inner(member('otherwise')), location };
      }
      case 'switch': {
        const subject = scope.value(member('subject'));
        const readCase = (arm: Members<JsonCase>) => {
          const patterns = arm('patterns')
            .list()
            .map((pattern) => readPattern(pattern, subject.width));
          if (patterns.length === 0) arm('patterns').fail('must hold at least one pattern');
          return { patterns, body: inner(arm('body')) };
        };
        const cases = member('cases')
          .list()
          .map((arm) => arm.object(readCase));
        return { kind, subject, cases, otherwise: inner(member('otherwise')), location };
      }
    }
  });
}

export function readStatements(statements: Field, scope: ModuleScope): void {
  for (const field of statements.list()) {
    scope.netlist.addStatement(readStatement(field, scope, 0, allKinds));
  }
}

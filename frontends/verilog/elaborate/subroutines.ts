/** The declaration of a function or a task. */
import type { Statement, Subroutine } from '../model/tree.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid } from '../text/faults.js';
import { declareItems, newVariable, variableNamed } from './declarations.js';
import type { Scope } from './scope.js';
import { StatementBinder } from './statements.js';
import { resolveType } from './types.js';

export function subroutineFrom(outer: Scope, syntax: Syntax.ItemOf<'subroutine'>): Subroutine {
  const { name, at, faults } = syntax;
  for (const fault of faults.slice(1)) outer.design.report.add(fault);
  if (faults.length > 0) throw faults[0];
  const scope = outer.inner(name);
  declareItems(scope, syntax.declarations, { automatic: true, inProcess: true });
  const result =
    syntax.result && newVariable(`${outer.prefix}${name}`, at, resolveType(outer, syntax.result), { automatic: true });
  if (result && !scope.has(name)) scope.define(name, at, { kind: 'variable', variable: result });
  const formals = syntax.declarations.flatMap((item) => {
    if (item.kind !== 'declaration' || !item.direction) return [];
    // A `ref` argument is copied in and out, which is the same where no time passes.
    const direction = item.direction === 'ref' ? 'inout' : item.direction;
    return item.declarators.map(({ name, at, value }) => {
      const variable = variableNamed(scope, name, at);
      return { variable, direction, fallback: value && (() => outer.assignedTo(value, variable.type)) };
    });
  });
  let body: Statement | undefined;
  let elaborating = false;
  const subroutine: Subroutine = {
    name,
    formals,
    result,
    label: { name },
    body() {
      if (body) return body;
      if (elaborating) invalid(at, `a constant in \`${name}\` needs \`${name}\` itself`);
      elaborating = true;
      const elaborate = (): Statement => new StatementBinder(subroutine).sequence(scope, syntax.body, at);
      try {
        body = outer.body ? outer.body.accesses.inSubroutine(subroutine, elaborate) : elaborate();
      } finally {
        elaborating = false;
      }
      return body;
    },
  };
  return subroutine;
}

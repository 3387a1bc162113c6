/**
 * Rewrites the statements that were made from muxes as a person would write them. For example, it joins nested `if`
 * statements, sorts cases, and turns a `switch` with one case into an `if`.
 */

import {
  type Branch,
  bodiesOf,
  type If,
  type Statement,
  type Switch,
  withBodies,
} from '../../../ir/core/statements.js';
import { both, inverse, matches } from '../../../ir/logic/conditions.js';

type Body = readonly Statement[];

const setsConstants = (body: Body): boolean =>
  body.length > 0 && body.every((each) => each.kind === 'assign' && each.value.constant);

function tidyIf({ branches: given, otherwise: rest, location }: Pick<If, 'branches' | 'otherwise' | 'location'>): Body {
  let branches: Branch[] = [...given];
  let otherwise = rest;
  const [{ condition, body }] = branches;
  // An active-low reset comes first, like any other. An input is never `x`, so the order of the arms changes nothing.
  if (
    branches.length === 1 &&
    condition.direction === 'input' &&
    setsConstants(otherwise) &&
    body.length > 0 &&
    !setsConstants(body)
  ) {
    branches = [{ condition: inverse(condition), body: otherwise }];
    otherwise = body;
  }
  const [inner] = otherwise;
  if (otherwise.length === 1 && inner.kind === 'if') {
    branches = branches.concat(inner.branches);
    otherwise = inner.otherwise;
  }
  const last = branches[branches.length - 1];
  const [only] = last.body;
  if (
    otherwise.length === 0 &&
    last.body.length === 1 &&
    only.kind === 'if' &&
    only.branches.length === 1 &&
    only.otherwise.length === 0
  ) {
    branches[branches.length - 1] = {
      condition: both(last.condition, only.branches[0].condition),
      body: only.branches[0].body,
    };
  }
  return [{ kind: 'if', branches, otherwise, location }];
}

function tidySwitch(statement: Switch): Body {
  const { subject, otherwise, location } = statement;
  const ascending = (a: { value: bigint }, b: { value: bigint }): number => (a.value < b.value ? -1 : 1);
  const cases = statement.cases
    .filter(({ body }) => body.length + otherwise.length > 0)
    .map(({ patterns, body }) => ({ patterns: patterns.toSorted(ascending), body }))
    .sort((a, b) => ascending(a.patterns[0], b.patterns[0]));
  if (cases.length === 0) return otherwise;
  if (cases.length > 1 || cases[0].patterns.length > 2) return [{ ...statement, cases }];
  return tidyIf({
    branches: [{ condition: matches(subject, cases[0].patterns), body: cases[0].body }],
    otherwise,
    location,
  });
}

export function tidy(body: Body): Body {
  return body.flatMap((original) => {
    const statement = withBodies(original, bodiesOf(original).map(tidy));
    if (statement.kind === 'if') return tidyIf(statement);
    return statement.kind === 'switch' ? tidySwitch(statement) : [statement];
  });
}

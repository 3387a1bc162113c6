/** The items of a module that are neither instances nor generate constructs. */
import { integerOf, realOf, textIn } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { Fault, unsupported } from '../text/faults.js';
import { type Constant, folded } from './constants.js';
import { checkDeclared } from './declarations.js';
import { assertionKind } from './dropped.js';
import { bindGate } from './gates.js';
import type { ModuleBody } from './module-body.js';
import { bindProcess } from './processes.js';
import type { Scope } from './scope.js';
import { bindAssignment } from './targets.js';

function formatted({ value, type }: Constant, code: string): string {
  if (code === 's') return textIn(value);
  if (type.kind === 'real') return String(realOf(value));
  const radix = { b: 2, o: 8, h: 16, x: 16 }[code] ?? 10;
  return integerOf(value, type.signed && radix === 10)?.toString(radix) ?? 'x';
}

/** The text of `$error` and its kin, with the values in place of the format codes. */
function messageOf(scope: Scope, given: readonly Syntax.Argument[]): string {
  const values = given.flatMap(({ value }) => (value ? [folded(scope.selfDetermined(value))] : []));
  let text = '';
  for (let next = values.shift(); next; next = values.shift()) {
    const fill = (_: string, code: string): string => {
      if (code === '%' || code === 'm')
        return code === '%' ? '%' : `${scope.body?.unit.name}.${scope.prefix}`.slice(0, -1);
      const value = values.shift();
      return value ? formatted(value, code.toLowerCase()) : '';
    };
    text += next.isString ? textIn(next.value).replace(/%[-\d.]*([a-z%])/gi, fill) : formatted(next, 'd');
  }
  return text.replace(/\p{Cc}+/gu, ' ').trim();
}

function report(scope: Scope, { name, arguments: given, at }: Syntax.ExpressionOf<'system'>): void {
  if (!/^\$(info|warning|error|fatal)$/.test(name)) unsupported(at, `\`${name}\` outside a process`);
  const hasLevel = name === '$fatal' && given[0]?.value?.kind === 'number';
  const message = messageOf(scope, hasLevel ? given.slice(1) : given) || `elaboration came to \`${name}\``;
  if (name === '$error' || name === '$fatal') throw new Fault(at, 'elaboration', message);
  if (name === '$warning') scope.design.report.warn(at, 'elaboration-warning', message);
}

function elaborateDeclaration(scope: Scope, body: ModuleBody, item: Syntax.Declaration): void {
  for (const { name, at, value } of item.role === 'data' ? item.declarators : []) {
    const meaning = checkDeclared(scope, name, at);
    // The value of an input is what it reads when it is left open.
    if (!value || meaning?.kind !== 'variable' || item.direction === 'input') continue;
    if (!meaning.variable.netType) body.initialise(scope, meaning.variable, value);
    else body.assign(at, () => bindAssignment(scope, { target: { kind: 'name', at, name }, value }, true), item);
  }
}

export function elaborateItem(scope: Scope, body: ModuleBody, item: Syntax.Item): void {
  const { parts } = body.module;
  if (item.kind === 'declaration') elaborateDeclaration(scope, body, item);
  else if (item.kind === 'assign')
    for (const each of item.assignments) body.assign(each.at, () => bindAssignment(scope, each, true), item);
  else if (item.kind === 'gates')
    for (const each of item.instances) parts.push(...body.accesses.of('continuous', () => bindGate(scope, item, each)));
  else if (item.kind === 'message') report(scope, item.call);
  else if (item.kind === 'assertion')
    scope.design.report.warn(item.at, 'dropped-logic', `${assertionKind(item)} is left out of the design`);
  else if (item.kind === 'unsupported') unsupported(item.at, item.construct);
  else if (item.kind === 'process') {
    const process = bindProcess(scope, body, item);
    if (process) parts.push(process);
  }
}

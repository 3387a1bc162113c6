/**
 * Lists the nets that a part of the syntax tree reads or writes, and copies such a part with other nets in their place.
 */
import { forEachLeaf, forEachStep, netValue, readsOf } from '../build.js';
import type { Expression, HdlProcess, Net, Step, Store } from '../syntax.js';

export type NetMap = (net: Net) => Net;

export function netsIn(expressions: Iterable<Expression>): Net[] {
  const nets = new Set<Net>();
  for (const each of expressions) forEachLeaf(each, (leaf) => leaf.kind === 'net' && nets.add(leaf.net));
  return [...nets];
}

export function expressionsIn(steps: readonly Step[]): Expression[] {
  const expressions: Expression[] = [];
  forEachStep(steps, (step) => {
    for (const each of readsOf(step)) expressions.push(each);
  });
  return expressions;
}

/** The expressions that decide which bits the steps write, as opposed to the values that they write. */
export function conditionsIn(steps: readonly Step[]): Expression[] {
  const expressions: Expression[] = [];
  forEachStep(steps, (step) => {
    if (step.kind !== 'store') for (const each of readsOf(step)) expressions.push(each);
    else if (step.index) expressions.push(step.index);
  });
  return expressions;
}

export function netsWrittenBy(steps: readonly Step[]): Net[] {
  const nets = new Set<Net>();
  forEachStep(steps, (step) => step.kind === 'store' && step.target.kind === 'net' && nets.add(step.target.net));
  return [...nets];
}

/** All steps of a process, those of its asynchronous resets too. */
export function stepsOf(process: HdlProcess): readonly Step[] {
  if (process.kind !== 'clocked') return process.body;
  return process.blocks.flatMap(({ resets, body }) => [...resets.flatMap((reset) => reset.body), ...body]);
}

/** The steps without their stores to anything but `net`. */
export function storesTo(net: Net, steps: readonly Step[]): Step[] {
  return steps.flatMap((step): Step[] => {
    if (step.kind === 'store') return step.target.kind === 'net' && step.target.net === net ? [step] : [];
    const pruned = withBodies(step, (body) => storesTo(net, body));
    const arms = pruned.kind === 'if' ? pruned.arms : pruned.cases;
    return pruned.otherwise.length > 0 || arms.some(({ body }) => body.length > 0) ? [pruned] : [];
  });
}

function withBodies(step: Exclude<Step, Store>, change: (body: readonly Step[]) => Step[]): Exclude<Step, Store> {
  const otherwise = change(step.otherwise);
  if (step.kind === 'if')
    return { ...step, arms: step.arms.map((arm) => ({ ...arm, body: change(arm.body) })), otherwise };
  return { ...step, cases: step.cases.map((each) => ({ ...each, body: change(each.body) })), otherwise };
}

function mapExpression(expression: Expression, read: NetMap): Expression {
  if (expression.kind === 'constant') return expression;
  if (expression.kind === 'net') return netValue(read(expression.net));
  return { ...expression, operands: expression.operands.map((operand) => mapExpression(operand, read)) };
}

/** A copy of the steps with other nets in the places that they read and write. */
export function mapSteps(steps: readonly Step[], read: NetMap, write: NetMap): Step[] {
  const mapped = (expression: Expression): Expression => mapExpression(expression, read);
  return steps.map((step): Step => {
    if (step.kind === 'store') {
      const { target, index, value } = step;
      const place =
        target.kind === 'net' ? netValue(write(target.net)) : { ...target, operands: target.operands.map(mapped) };
      return { ...step, target: place, index: index && mapped(index), value: mapped(value) };
    }
    const copy = withBodies(step, (body) => mapSteps(body, read, write));
    if (copy.kind === 'case') return { ...copy, subject: mapped(copy.subject) };
    return { ...copy, arms: copy.arms.map(({ condition, body }) => ({ condition: mapped(condition), body })) };
  });
}

/** Generate constructs: which blocks exist, and what they are called. */
import { constantValue } from '../execute/machine.js';
import { identical } from '../execute/operators.js';
import { integer } from '../model/types.js';
import { integerOf } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid } from '../text/faults.js';
import { type Constant, constantTruth, folded } from './constants.js';
import { bindMatches } from './expressions.js';
import type { Named, Scope } from './scope.js';

export type Generate = Syntax.ItemOf<'generate block' | 'generate if' | 'generate case' | 'generate loop'>;

export function isGenerate(item: Syntax.Item): item is Generate {
  return item.kind.startsWith('generate');
}

/** Enters the items of a block into its scope. */
type Enter = (scope: Scope, items: readonly Syntax.Item[]) => void;

function chosenBlock(
  scope: Scope,
  item: Exclude<Generate, { kind: 'generate loop' }>,
): Syntax.GenerateBlock | undefined {
  if (item.kind === 'generate block') return item.block;
  if (item.kind === 'generate if')
    return item.branches.find(({ condition }) => constantTruth(scope, condition))?.body ?? item.otherwise;
  const { subject, groups } = bindMatches(
    scope,
    item.subject,
    item.items.map(({ labels }) => labels),
  );
  const value = constantValue(subject);
  const index = groups.findIndex((labels) =>
    labels.some((label) => 'value' in label && identical(value, constantValue(label.value), false).constant?.value),
  );
  return (item.items[index] ?? item.items.find(({ labels }) => labels.length === 0))?.body;
}

/** A block without a name is `genblk` with the number of its construct, and zeros before that if the name is taken. */
function nameOf(scope: Scope, block: Syntax.GenerateBlock, number: number): string {
  let name = `genblk${number}`;
  while (block.name === undefined && scope.has(name)) name = name.replace('genblk', 'genblk0');
  return block.name ?? name;
}

/** The number of `else if`s that lead to a block. */
function elseIfsBefore(item: Generate, block: Syntax.GenerateBlock): number {
  if (item.kind !== 'generate if') return 0;
  const index = item.branches.findIndex(({ body }) => body === block);
  return index < 0 ? item.branches.length - 1 : index;
}

function expandLoop(
  scope: Scope,
  { variable, start, condition, step, body, at }: Syntax.ItemOf<'generate loop'>,
  number: number,
  enter: Enter,
): void {
  const name = nameOf(scope, body, number);
  const elements = new Map<number, () => Named>();
  // Old code gives two loops one name, and never refers to it.
  if (!scope.has(name)) scope.define(name, at, { kind: 'scopes', elements });
  const next: Syntax.Expression = step.operator
    ? { kind: 'binary', at, operands: [step.target, step.value], operators: [step.operator] }
    : step.value;
  const withCounter = (inner: Scope, constant: Constant): Scope => {
    inner.define(variable, at, {
      kind: 'constant',
      constant: { kind: 'constant', at, type: integer, value: constant.value },
    });
    return inner;
  };
  const turns: (readonly [index: number, counter: Constant])[] = [];
  const seen = new Set<number>();
  for (let counter = folded(scope.assignedTo(start, integer)); ; ) {
    const header = withCounter(scope.inner(), counter);
    if (!constantTruth(header, condition)) break;
    const index = Number(integerOf(counter.value, true) ?? invalid(at, `\`${variable}\` must not hold an \`x\``));
    if (seen.has(index)) invalid(at, `\`${variable}\` comes to ${index} twice, so this loop never ends`);
    scope.design.countScopes(1, at);
    seen.add(index);
    turns.push([index, counter]);
    counter = folded(header.assignedTo(next, integer));
  }
  for (const [index, counter] of turns) {
    const inner = withCounter(scope.inner(`${name}[${index}]`), counter);
    elements.set(index, () => ({ kind: 'scope', scope: inner }));
    enter(inner, body.items);
  }
}

/** `number` counts the generate constructs of the scope, from 1. `outer` counts the choices directly around this one. */
export function expandGenerate(scope: Scope, item: Generate, number: number, enter: Enter, outer = 0): void {
  if (item.kind === 'generate loop') {
    expandLoop(scope, item, number, enter);
    return;
  }
  const block = chosenBlock(scope, item);
  if (!block) return;
  const [only] = block.items;
  const depth = outer + elseIfsBefore(item, block);
  // A choice that is all of a branch belongs to the same construct, and has no scope of its own.
  if (!block.bracketed && (only?.kind === 'generate if' || only?.kind === 'generate case')) {
    expandGenerate(scope, only, number, enter, depth + 1);
    return;
  }
  const name = nameOf(scope, block, number);
  // The source cannot name the choices around a block. Yosys puts them into its path, and both readers give the same paths.
  const inner = scope.inner(
    depth === 0 ? name : `genblk${number}.${'genblk1.'.repeat(depth - 1)}${block.name ?? 'genblk1'}`,
  );
  scope.design.countScopes(1, item.at);
  if (!scope.has(name)) scope.define(name, item.at, { kind: 'scope', scope: inner });
  enter(inner, block.items);
}

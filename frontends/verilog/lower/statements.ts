/** Turns what a block did into statements of the IR, with the `if` and `case` of the source. */
import type { Statement } from '../../../ir/core/statements.js';
import { alwaysAssigned } from '../../../ir/logic/coverage.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { type Action, statementFor, type Test, type Write } from '../execute/actions.js';
import { unknown } from '../model/values.js';
import type { Builder } from './builder.js';
import type { Block, Sink, Writer } from './net.js';
import { maskOf } from './runs.js';

/** The test without its last listed arm, which then is the one that is taken otherwise. */
function shortened(test: Test): Test {
  return test.kind === 'if'
    ? { ...test, conditions: test.conditions.slice(0, -1) }
    : { ...test, patterns: test.patterns.slice(0, -1) };
}

/** The statements for the writes that have a sink. With `trusting`, a choice that is said to be complete is taken to be so. */
export function statementsOf(
  builder: Builder,
  actions: readonly Action[],
  sinkOf: (write: Write) => Sink | undefined,
  trusting = false,
): Statement[] {
  const statements: Statement[] = [];
  for (const action of actions) {
    if (action.kind === 'write') {
      const sink = action.overwritten ? undefined : sinkOf(action);
      if (sink)
        statements.push(
          builder.assignment(sink.wire, action.value, action.at, action.offset - sink.base, action.index),
        );
      continue;
    }
    const isCut = trusting && action.complete;
    const bodies = (isCut ? action.arms.slice(0, -1) : action.arms).map((arm) =>
      statementsOf(builder, arm, sinkOf, trusting),
    );
    const inner =
      bodies.length === 1
        ? bodies[0]
        : statementFor(isCut ? shortened(action.test) : action.test, bodies, builder.locate(action.at));
    for (const statement of inner) statements.push(statement);
  }
  return statements;
}

/** A non-blocking assignment takes effect after every blocking one, wherever it stands. */
function inTwoRounds(
  builder: Builder,
  { actions, writers }: Block,
  gate: RtlSignal | undefined,
  trusting = false,
): Statement[] {
  const round = (late: boolean): Statement[] =>
    statementsOf(
      builder,
      actions,
      ({ slot, blocking }) => {
        const writer = writers.get(slot);
        return writer?.sink?.gate === gate && late === (writer?.blocking && !blocking) ? writer?.sink : undefined;
      },
      trusting,
    );
  const isMixed = [...writers.values()].some(({ blocking, nonBlocking }) => blocking && nonBlocking);
  return isMixed ? round(false).concat(round(true)) : round(false);
}

function incomplete(writers: Iterable<Writer>, statements: readonly Statement[]): Writer[] {
  const assigned = alwaysAssigned(statements);
  return [...writers].filter(({ sink, runs }) => sink && assigned.get(sink.wire) !== maskOf(runs));
}

/** Marks the nets that a combinational block leaves open on some path. With `full_case` and its kin they are `x` there. */
function markLatches(builder: Builder, block: Block, statements: readonly Statement[]): void {
  const open = incomplete(block.writers.values(), statements);
  const latches = new Set(open.length > 0 ? incomplete(open, inTwoRounds(builder, block, undefined, true)) : []);
  for (const writer of open) {
    const { net, runs, at } = writer;
    if (latches.has(writer)) {
      Object.assign(net.signal.declaration, { latch: true, defVal: net.powerUp?.constant });
      continue;
    }
    for (const { offset, width } of runs) builder.assign(net.signal, unknown(width), at, offset);
    const message = `\`${net.variable.name}\` is undefined when no case matches, but a simulation of the source keeps its old value`;
    if (net.matters) builder.report.warn(at, 'synthesis-mismatch', message, 'add a `default`');
  }
}

export function addBlock(builder: Builder, block: Block): void {
  const { at, clock, writers } = block;
  builder.order = block.order;
  for (const gate of new Set([...writers.values()].map(({ sink }) => sink?.gate))) {
    const body = inTwoRounds(builder, block, gate);
    if (!clock) markLatches(builder, block, body);
    builder.addStatements(
      gate ? statementFor({ kind: 'if', conditions: [gate] }, [body, []], builder.locate(at)) : body,
      at,
    );
  }
}

/** Runs elaborated statements. A constant condition picks one branch. A condition that is a signal runs every branch. */
import type { RtlSignal } from '../../../ir/signal.js';
import { unhandled } from '../../../ir/support/exhaustive.js';
import type { Statement, StatementOf } from '../model/tree.js';
import { unsupported } from '../text/faults.js';
import { asSwitch, itemCondition } from './cases.js';
import { conditionOf } from './expressions.js';
import { decided, type Machine } from './machine.js';
import { rangeOf } from './ranges.js';

/** A loop whose end depends on a signal is unrolled as long as it may go on, up to this many turns. */
const turnsOnSignal = 4096;

type Chain = StatementOf<'if' | 'case'>;

/** Runs the first of `count` branches whose condition holds, or else the chain's `otherwise`. */
function runChain(
  machine: Machine,
  chain: Chain,
  bodies: readonly { readonly body: Statement }[],
  conditionAt: (index: number) => RtlSignal,
): void {
  const conditions: RtlSignal[] = [];
  const open: (Statement | undefined)[] = [];
  let last = chain.otherwise;
  const { effects } = machine;
  for (let index = 0; index < bodies.length; index++) {
    const condition = conditionAt(index);
    if (conditions.length > 0 && machine.effects !== effects)
      unsupported(chain.at, 'an assignment in the condition of an `else if`');
    const holds = decided(condition);
    if (holds) last = bodies[index].body;
    if (holds) break;
    if (holds === undefined) {
      conditions.push(condition);
      open.push(bodies[index].body);
    }
  }
  open.push(last);
  const run = (arm: number): void => {
    const body = open[arm];
    if (body) execute(machine, body);
  };
  if (conditions.length === 0) run(0);
  else machine.paths.branch({ kind: 'if', conditions }, chain.at, run, chain.complete && !last);
}

function runCase(machine: Machine, statement: StatementOf<'case'>): void {
  const { items, otherwise, complete, at } = statement;
  const subject = machine.evaluate(statement.subject);
  const found = asSwitch(machine, statement, subject);
  if (!found || found.bodies.length === 0) {
    runChain(machine, statement, found ? [] : items, (index) =>
      itemCondition(machine, statement, subject, items[index].labels),
    );
    return;
  }
  const run = (arm: number): void => {
    const body = found.bodies[arm] ?? otherwise;
    if (body) execute(machine, body);
  };
  machine.paths.branch(found.test, at, run, complete && !otherwise);
}

/** Whether a condition is false for all values that its operands can have. It ends a loop such as `for (i = 0; i < count; …)`. */
function neverHolds(condition: RtlSignal): boolean {
  const { operator } = condition;
  if (rangeOf(condition, false).high === 0n) return true;
  if (operator?.op === 'reduceOr') return neverHolds(operator.operands[0]);
  if (operator?.op === 'and') return operator.operands.some(neverHolds);
  if (operator?.op !== 'lt' && operator?.op !== 'le') return false;
  const [left, right] = operator.operands.map((side) => rangeOf(side, side.type.signed));
  return operator.op === 'lt' ? left.low >= right.high : left.low > right.high;
}

function runLoop(machine: Machine, { label, condition, testsFirst, body, steps, at }: StatementOf<'loop'>): void {
  const { paths } = machine;
  const entry = paths.current;
  const exits = paths.exitCount(label);
  for (let turn = 0, onSignal = 0; !paths.current.ended; turn++) {
    machine.step(at);
    const going = condition && (testsFirst || turn > 0) ? conditionOf(machine, condition) : undefined;
    if (going && (decided(going) === false || neverHolds(going))) break;
    if (going && !going.constant) {
      if (++onSignal > turnsOnSignal) unsupported(at, 'a loop whose number of turns has no constant bound');
      paths.branch({ kind: 'if', conditions: [going] }, at, (arm) => arm === 1 && paths.exit(label));
    }
    execute(machine, body);
    for (const step of steps) execute(machine, step);
  }
  if (paths.exitCount(label) !== exits) paths.rejoin(label, entry, at);
}

function runBlock(machine: Machine, { label, body, at }: StatementOf<'block'>): void {
  const { paths } = machine;
  const entry = paths.current;
  const exits = label ? paths.exitCount(label) : 0;
  for (const statement of body) execute(machine, statement);
  if (label && paths.exitCount(label) !== exits) paths.rejoin(label, entry, at);
}

export function execute(machine: Machine, statement: Statement): void {
  if (machine.paths.current.ended) return;
  switch (statement.kind) {
    case 'assign':
      machine.assign(statement.target, machine.evaluate(statement.value), statement.blocking);
      break;
    case 'evaluate':
      machine.evaluate(statement.expression);
      break;
    case 'declare': {
      const value = statement.value && machine.evaluate(statement.value);
      const storage = machine.declare(statement.variable);
      if (value) machine.write(storage, 0, value, true, statement.at);
      break;
    }
    case 'block':
      runBlock(machine, statement);
      break;
    case 'if':
      runChain(machine, statement, statement.branches, (index) =>
        conditionOf(machine, statement.branches[index].condition),
      );
      break;
    case 'case':
      runCase(machine, statement);
      break;
    case 'loop':
      runLoop(machine, statement);
      break;
    case 'exit':
      machine.paths.exit(statement.label);
      break;
    case 'load':
      machine.host.load(statement, machine);
      break;
    default:
      unhandled(statement);
  }
}

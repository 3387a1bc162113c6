/** Creates processes, and names them after the signals that they assign. */
import type { Clocking } from '../../ir/core/cells.js';
import { type Process, type Statement, targetsOf } from '../../ir/core/statements.js';
import type { RtlSignal } from '../../ir/signal.js';

const namedAtMost = 2;

/** After the first outputs in declaration order: `count`, `ready_valid`, `a_b_etc`. */
function nameAfter(targets: Iterable<RtlSignal>): string {
  const outputs = [...targets].sort((left, right) => left.id - right.id);
  const names = outputs.map((target) => (target.register ?? target).name).filter((name) => name !== '');
  return (names.length > namedAtMost ? [...names.slice(0, namedAtMost), 'etc'] : names).join('_') || 'logic';
}

/** What wakes a clocked process. */
export function triggersOf({ clock, resets }: Clocking): RtlSignal[] {
  const signals = [clock, ...resets.filter(({ async }) => async)].map(({ signal }) => signal);
  return [...new Set(signals.filter(({ constant }) => !constant))];
}

/** A process that is named after its outputs. Without a clock, `updateVisibility` has yet to work out its sensitivity. */
export function processOf(body: readonly Statement[], clocking: Clocking | undefined): Process {
  const { location } = body.find(({ kind }) => kind !== 'assign') ?? body[0];
  const sensitivity = clocking ? triggersOf(clocking) : [];
  return { kind: 'process', name: nameAfter(targetsOf(body)), clocking, sensitivity, body, location };
}

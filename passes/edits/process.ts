import type { Clocking } from '../../ir/cells.js';
import type { RtlSignal } from '../../ir/signal.js';
import { type Process, type Statement, targetsOf } from '../../ir/statements.js';

const namedAtMost = 2;

/** After the first outputs in declaration order: `count`, `ready_valid`, `a_b_etc`. */
function nameAfter(targets: Iterable<RtlSignal>): string {
  const outputs = [...targets].sort((left, right) => left.id - right.id);
  const names = outputs.map((target) => (target.register ?? target).name).filter((name) => name !== '');
  return (names.length > namedAtMost ? [...names.slice(0, namedAtMost), 'etc'] : names).join('_') || 'logic';
}

/** A process that is named after its outputs. `updateVisibility` works out its sensitivity once it is in the netlist. */
export function processOf(body: readonly Statement[], clocking: Clocking | undefined): Process {
  const { location } = body.find(({ kind }) => kind !== 'assign') ?? body[0];
  return { kind: 'process', name: nameAfter(targetsOf(body)), clocking, sensitivity: [], body, location };
}

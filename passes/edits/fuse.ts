/** Joins the bodies of processes. They assign different signals, so only the order within each body matters. */

import { bodiesOf, type If, isChoice, type Statement, type Switch, withBodies } from '../../ir/core/statements.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo, concatMap } from '../../ir/support/collections.js';

function keyOf({ constant, id, width }: RtlSignal): string {
  return constant ? `${width}'${constant.value}'${constant.unknown}` : String(id);
}

/** Equal for two statements that always take the same arm. */
export function structureOf(statement: If | Switch): string {
  if (statement.kind === 'if') return `if ${statement.branches.map(({ condition }) => keyOf(condition)).join(' ')}`;
  const labels = statement.cases.map(({ patterns }) =>
    patterns.map(({ value, care }) => `${value.toString(32)}/${care.toString(32)}`).join(),
  );
  return `switch ${keyOf(statement.subject)} ${labels.join(' ')}`;
}

/** A place in the result: some assignments, and then the choices that fuse there. */
interface Slot {
  readonly position: number;
  readonly assignments: Statement[];
  readonly choices: (If | Switch)[];
}

function fuseChoices(choices: readonly (If | Switch)[]): Statement[] {
  if (choices.length < 2) return [...choices];
  const arms = choices.map(bodiesOf);
  const bodies = arms[0].map((_, position) => fuse(arms.map((each) => each[position])));
  return [withBodies(choices[0], bodies)];
}

/**
 * One body that does the work of all. An `if` or `switch` fuses with one of the same structure in the neighbouring
 * body, unless it would overtake a statement of its own body.
 */
export function fuse(bodies: readonly (readonly Statement[])[]): readonly Statement[] {
  const filled = bodies.filter(({ length }) => length > 0);
  if (filled.length < 2) return filled[0] ?? [];
  if (filled.every((body) => body.every(({ kind }) => kind === 'assign'))) return concatMap(filled, (body) => body);
  const slots: Slot[] = [];
  const newSlot = (): Slot => slots[slots.push({ position: slots.length, assignments: [], choices: [] }) - 1];
  /** The slots of the latest body that had any choice, by structure and the last first. */
  let neighbours = new Map<string, Slot[]>();
  for (const body of filled) {
    const used = new Map<string, Slot[]>();
    let waiting: Statement[] = [];
    let reached = -1;
    const enter = (slot: Slot): void => {
      for (const assignment of waiting) slot.assignments.push(assignment);
      waiting = [];
      reached = slot.position;
    };
    for (const statement of body) {
      if (!isChoice(statement)) {
        waiting.push(statement);
        continue;
      }
      const structure = structureOf(statement);
      const alike = neighbours.get(structure) ?? [];
      let slot = alike.pop();
      while (slot && slot.position <= reached) slot = alike.pop();
      slot ??= newSlot();
      enter(slot);
      slot.choices.push(statement);
      appendTo(used, structure, slot);
    }
    if (waiting.length > 0) enter(newSlot());
    for (const alike of used.values()) alike.reverse();
    if (used.size > 0) neighbours = used;
  }
  return concatMap(slots, ({ assignments, choices }) => assignments.concat(fuseChoices(choices)));
}

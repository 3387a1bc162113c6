/** Translates the steps of a process to RTLIL's assignments and switches, which are called actions here. */
import type { Hdl, Writer } from 'rtlc';
import type { Cells } from './cells.js';
import { constantBits, type Signal, spell } from './signals.js';

export type Action =
  { readonly target: Signal; readonly value: Signal } | { readonly subject: Signal; readonly cases: readonly Case[] };

/** The first case that matches is taken. A case without labels always matches. */
interface Case {
  readonly labels: readonly Signal[];
  readonly body: readonly Action[];
}

/** Gives the actions that write `value` to a net or a word, from bit `offset` up. */
export type Write = (target: Hdl.Store['target'], offset: number, value: Signal) => Action[];

function storeActions(cells: Cells, store: Hdl.Store, write: Write): Action[] {
  const value = cells.of(store.value);
  if (!store.index) return write(store.target, store.offset, value);
  const subject = cells.of(store.index);
  const length = Math.min(store.target.type.width - value.length + 1, 2 ** subject.length);
  const cases = Array.from({ length }, (_, offset) => ({
    labels: [constantBits({ value: BigInt(offset), unknown: 0n }, subject.length)],
    body: write(store.target, offset, value),
  }));
  return [{ subject, cases }];
}

export function actionsOf(cells: Cells, steps: readonly Hdl.Step[], write: Write): Action[] {
  const caseOf = (labels: readonly Signal[], body: readonly Hdl.Step[]): Case => ({
    labels,
    body: actionsOf(cells, body, write),
  });
  const pattern = (label: Hdl.Constant): Signal => cells.of(label).map((bit) => (bit === 'x' ? '-' : bit));
  return steps.flatMap((step) => {
    if (step.kind === 'store') return storeActions(cells, step, write);
    // A label may be a signal, so a whole `else if` chain is one flat switch on the constant 1.
    const cases =
      step.kind === 'if'
        ? step.arms.map(({ condition, body }) => caseOf([cells.of(condition)], body))
        : step.cases.map(({ labels, body }) => caseOf(labels.map(pattern), body));
    if (step.otherwise.length > 0) cases.push(caseOf([], step.otherwise));
    return [{ subject: step.kind === 'if' ? ['1'] : cells.of(step.subject), cases }];
  });
}

/** RTLIL applies a case's assignments before its switches, so one that follows a switch needs a switch of its own. */
export function printActions(out: Writer, actions: readonly Action[]): void {
  let switched = false;
  for (const action of actions) {
    if ('target' in action && !switched) {
      out.line(`assign ${spell(action.target)} ${spell(action.value)}`);
      continue;
    }
    switched = true;
    const { subject, cases } = 'target' in action ? { subject: [], cases: [{ labels: [], body: [action] }] } : action;
    out.line(`switch ${spell(subject)}`);
    out.indented(() => {
      for (const { labels, body } of cases) {
        out.line(`case ${labels.map(spell).join(' , ')}`.trimEnd());
        out.indented(() => printActions(out, body));
      }
    });
    out.line('end');
  }
}

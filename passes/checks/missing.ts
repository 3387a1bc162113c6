/** Reports registers without a reset, and modules and ports without a doc. */

import type { Statement } from '../../ir/core/statements.js';
import type { Finding } from '../../ir/lints/reporter.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { declarationsAmong, declaredName } from './declared.js';

/**
 * The wires that an imported synchronous reset loads. Such a reset is a multiplexer with a constant arm, or a constant in the
 * first or last branch of an outermost `if`.
 */
function synchronouslyReset(statements: readonly Statement[]): Set<RtlSignal> {
  const targets = statements.flatMap((statement) => {
    if (statement.kind === 'assign') {
      const { operator } = statement.value;
      return operator?.op === 'mux' && operator.operands.slice(1).some(({ constant }) => constant)
        ? [statement.target]
        : [];
    }
    const outermost = statement.kind === 'if' ? [...statement.branches[0].body, ...statement.otherwise] : [];
    return outermost.flatMap((inner) => (inner.kind === 'assign' && inner.value.constant ? [inner.target] : []));
  });
  return new Set(targets);
}

export function missingResets({ cells, statements, imported }: RtlNetlist): Finding[] {
  const reset = synchronouslyReset(imported ? statements : []);
  const registers = cells
    .flatMap((cell) => (cell.kind === 'flipflop' && cell.clocking.resets.length === 0 ? [cell.output] : []))
    .filter(({ next }) => !reset.has(next));
  return declarationsAmong(registers).map(([register]) => ({
    code: 'missing-reset',
    subjects: [register],
    message: `the register \`${declaredName(register)}\` has no reset`,
    spans: spanAt(register.location, 'declared here'),
    help: 'give it `syncRst` or `asyncRst`, and a `defVal`',
    verilogHelp: 'assign it a constant while the reset is active',
  }));
}

export function missingDocs(netlist: RtlNetlist): Finding[] {
  // Comments do not survive an import.
  if (netlist.imported) return [];
  const finding = (what: string, { location }: RtlNetlist | RtlSignal): Finding => ({
    code: 'missing-docs',
    message: `${what} has no doc`,
    spans: spanAt(location, 'declared here'),
    help: "give it the option `doc: '…'`",
  });
  const ports = declarationsAmong(netlist.ports)
    .filter((leaves) => !leaves.some(({ doc }) => doc))
    .map(([port]) => ({
      ...finding(`the port \`${declaredName(port)}\` of \`${netlist.name}\``, port),
      subjects: [port],
    }));
  return netlist.doc ? ports : [finding(`the module \`${netlist.name}\``, netlist), ...ports];
}

/**
 * Removes simulation races from the lowered modules.
 *
 * In the IR, latches, clocks and asynchronous resets see only settled logic. An HDL simulator settles logic through
 * many events, so they could react to intermediate values (glitches). This stage rewrites the modules to prevent that.
 * Where it cannot, it reports `simulation-race`.
 */

import type { Finding } from '../../../ir/lints/reporter.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import { spanAt } from '../../../ir/support/diagnostics.js';
import type { Context } from '../../options.js';
import type { Dialect } from '../dialect.js';
import type { HdlModule, HdlProcess } from '../syntax.js';
import { Arrival } from './arrival.js';
import { Cones } from './cones.js';
import type { RaceContext, SignalRole } from './context.js';
import { DividedClocks } from './divided-clocks.js';
import { ModuleEditor } from './editor.js';
import { NetGraph } from './graph.js';
import { addRollback, gatherLatches } from './latches.js';
import type { RaceFreeModule } from './syntax.js';
import { Triggers } from './triggers.js';

function raceFinding(netlist: RtlNetlist, name: string, role: SignalRole, language: string): Finding {
  const signal = netlist.findSignal(name);
  const subject = `\`${name}\` in \`${netlist.name}\``;
  const message =
    role === 'divided clock'
      ? `registers on the divided clock ${subject} may sample logic that has not settled yet`
      : `the ${role} ${subject} may glitch`;
  return {
    code: 'simulation-race',
    message: `in a ${language} simulation, ${message}`,
    spans: spanAt(signal?.location ?? netlist.location),
    subjects: signal ? [signal] : [],
    help:
      'rtlc could not gather the logic in one process: part of it is in another module, is marked to stay, reads a ' +
      `memory or is very large. ${role === 'divided clock' ? 'Use a clock enable' : `Take the ${role} from a register`}`,
  };
}

/** Whether a process is a latch, or has a clock or reset that is no input of its module. */
function mayRace(process: HdlProcess): boolean {
  if (process.kind !== 'clocked') return process.kind === 'latch';
  return process.blocks.some(({ clock, resets }) =>
    [clock, ...resets.map(({ trigger }) => trigger)].some(
      ({ signal }) => signal.kind !== 'net' || signal.net.driver !== 'outside',
    ),
  );
}

/** Takes the modules as `lower` gives them: one for each module of the design, in the same order. */
export function withoutRaces(
  modules: readonly HdlModule[],
  context: Context,
  dialect: Dialect,
): readonly RaceFreeModule[] {
  if (modules.length === 1 && !modules[0].processes.some(mayRace)) return modules;
  const graph = new NetGraph(modules);
  const cones = new Cones(graph, dialect);
  const editors = new Map<HdlModule, ModuleEditor>();
  const editorOf = (module: HdlModule): ModuleEditor => {
    const editor = editors.get(module) ?? new ModuleEditor(module, dialect.names);
    editors.set(module, editor);
    return editor;
  };
  const netlists = new Map(modules.map((module, index) => [module, context.design.modules[index]]));
  const warn: RaceContext['warn'] = (module, { name }, role) => {
    // The lowering has reported these clocks as `derived-clock`.
    if (role !== 'reset' && dialect.scheduling === 'delta') return;
    context.report(raceFinding(netlists.get(module) ?? context.design.top, name, role, dialect.language));
  };

  const latches = modules.flatMap((module) => gatherLatches(module, cones, editorOf));
  const arrival = new Arrival(
    graph,
    dialect.scheduling,
    new Map(latches.map(({ process, inputs }) => [process, inputs])),
  );
  for (const latch of latches) if (latch.controls.some(arrival.isLate)) addRollback(latch, editorOf(latch.module));

  const shared: RaceContext = { dialect, graph, cones, arrival, editorOf, warn };
  const dividedClocks = new DividedClocks(shared);
  const triggers = new Triggers(shared);
  for (const module of modules) dividedClocks.guard(module);
  for (const module of modules) triggers.guard(module);
  return modules.map((module) => editors.get(module)?.finish() ?? module);
}

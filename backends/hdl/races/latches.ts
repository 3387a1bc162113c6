/**
 * Keeps glitches from opening a latch. If part of the enable came through a wire, the latch's process would first run
 * with the new inputs and the old value of the wire, and the latch could open. So the logic moves into the process:
 *
 *     wire hit = address < 12;                 always @* begin
 *     always @*                          =>      hit = address < 12;
 *       if (hit) q <= address;                   if (hit) q <= address;
 *                                              end
 *
 * Logic in another module cannot be moved. A latch that is enabled by such logic gets a rollback: code for simulation
 * only, which undoes what a glitch has written.
 */
import type { HdlModule, HdlProcess, Net } from '../syntax.js';
import type { Cone, Cones } from './cones.js';
import type { ModuleEditor } from './editor.js';
import { conditionsIn, expressionsIn, netsIn, netsWrittenBy } from './reads.js';

/** At most this many steps are copied into a latch, so that many latches on one large cone do not each repeat it. */
const largestCone = 100;

export interface Latch {
  readonly module: HdlModule;
  readonly process: HdlProcess;
  /** The nets outside the process that it still reads. */
  readonly inputs: readonly Net[];
  /** Those of them that decide whether it is open. */
  readonly controls: readonly Net[];
}

/** Moves the logic behind each latch of a module into its process. If that is too much, the enable alone is moved. */
export function gatherLatches(module: HdlModule, cones: Cones, editorOf: (module: HdlModule) => ModuleEditor): Latch[] {
  return module.processes.flatMap((process) => {
    if (process.kind !== 'latch') return [];
    const reads = netsIn(expressionsIn(process.body));
    const conditions = netsIn(conditionsIn(process.body));
    const control: Cone = cones.of(conditions, largestCone) ?? { variables: new Map(), leaves: conditions };
    const cone = cones.of(reads, largestCone) ?? control;
    if (cone.variables.size > 0) {
      const editor = editorOf(module);
      const body = [...cones.steps(cone), ...cones.reading(cone, process.body)];
      editor.setProcess(process, { ...process, body, variables: editor.adopt(cone) });
    }
    const inputs = [...new Set([...cone.leaves, ...reads.filter((net) => !cone.variables.has(net))])];
    return [{ module, process, inputs, controls: control.leaves }];
  });
}

export function addRollback({ process }: Latch, editor: ModuleEditor): void {
  if (process.kind !== 'latch') return;
  const latches = netsWrittenBy(process.body);
  const snapshots = latches.map((latch) => ({ latch, name: editor.claim(`${latch.name}_before`) }));
  const rollback = { snapshots, timeName: editor.claim(`${latches[0]?.name}_instant`) };
  editor.setProcess(process, { ...editor.current(process), rollback });
}

/** The state that `races.ts` passes to the code that protects clocks and resets from races. */
import type { Dialect } from '../dialect.js';
import type { HdlModule } from '../syntax.js';
import type { Arrival } from './arrival.js';
import type { Cones } from './cones.js';
import type { ModuleEditor } from './editor.js';
import type { NetGraph } from './graph.js';

/** The kind of signal that a `simulation-race` warning is about. */
export type SignalRole = 'clock' | 'reset' | 'divided clock';

export interface RaceContext {
  readonly dialect: Dialect;
  readonly graph: NetGraph;
  readonly cones: Cones;
  readonly arrival: Arrival;
  readonly editorOf: (module: HdlModule) => ModuleEditor;
  readonly warn: (module: HdlModule, subject: { readonly name: string }, role: SignalRole) => void;
}

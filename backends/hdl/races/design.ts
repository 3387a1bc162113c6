import type { Dialect } from '../dialect.js';
import type { HdlModule } from '../syntax.js';
import type { Arrival } from './arrival.js';
import type { Cones } from './cones.js';
import type { ModuleEditor } from './editor.js';
import type { NetGraph } from './graph.js';

/** What a race that cannot be removed would upset. */
export type Victim = 'clock' | 'reset' | 'divided clock';

/** What the guards of clocks and resets share. */
export interface Design {
  readonly dialect: Dialect;
  readonly graph: NetGraph;
  readonly cones: Cones;
  readonly arrival: Arrival;
  readonly editorOf: (module: HdlModule) => ModuleEditor;
  readonly warn: (module: HdlModule, subject: { readonly name: string }, victim: Victim) => void;
}

import type { Pass } from '../pass.js';
import { removeUnconnected } from '../remove-unconnected.js';
import { constantRegisters } from './constant-registers.js';
import { dropOverwritten } from './drop-overwritten.js';
import { mergeModules } from './hierarchy/merge-modules.js';
import { prunePorts } from './hierarchy/prune-ports.js';
import { mergeRegisters } from './merge-registers.js';
import { nameNets } from './name-nets.js';
import { narrowWidths } from './narrow-widths.js';
import { pruneBranches } from './prune-branches.js';
import { raiseMuxes, unfoldResets } from './raise-muxes.js';
import { regroupRegisters } from './regroup-registers.js';
import { muxesToGates, simplify } from './simplify.js';
import { simplifyCells } from './simplify-cells.js';

/**
 * The optimising passes. A stage runs only once all before it find nothing more, so the cheap passes do the bulk of
 * the work, and muxes are raised to statements when they have their final shape.
 */
export const stages: readonly (readonly Pass[])[] = [
  [unfoldResets, simplify, simplifyCells, pruneBranches, dropOverwritten, nameNets, removeUnconnected],
  [prunePorts, regroupRegisters, constantRegisters],
  [narrowWidths, mergeRegisters, mergeModules],
  [raiseMuxes],
  [muxesToGates],
];

/** These work on the whole design when they are run on its top. */
export const designWide: ReadonlySet<Pass> = new Set([prunePorts, mergeModules]);

/** If one of these has nothing to do, grouping the same assignments into other statements does not change that. */
export const unaffectedByGrouping: ReadonlySet<Pass> = new Set([
  removeUnconnected,
  dropOverwritten,
  constantRegisters,
  narrowWidths,
]);

import type { Instance } from '../../../ir/cells.js';
import { appendTo } from '../../../ir/collections.js';
import { type Attributes, isKept } from '../../../ir/declaration.js';
import type { Design } from '../../../ir/design.js';
import type { RtlNetlist } from '../../../ir/netlist.js';

/** An instance, and the module that it is in. */
export type Site = readonly [parent: RtlNetlist, instance: Instance];

export function sitesByModule({ modules }: Design): Map<RtlNetlist, Site[]> {
  const sites = new Map<RtlNetlist, Site[]>();
  for (const parent of modules)
    for (const instance of parent.instances) appendTo(sites, instance.module, [parent, instance]);
  return sites;
}

/** Whether the attributes of a module or an instance ask that its boundary be left alone. */
export function keepsBoundary(attributes: Attributes): boolean {
  return isKept(attributes) || isKept(attributes, 'keep_hierarchy');
}

import type { Instance } from '../../../ir/core/cells.js';
import { isKept } from '../../../ir/core/declaration.js';
import type { Design } from '../../../ir/design/design.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import { appendTo } from '../../../ir/support/collections.js';

/** An instance, and the module that it is in. */
export type Site = readonly [parent: RtlNetlist, instance: Instance];

export function sitesByModule({ modules }: Design): Map<RtlNetlist, Site[]> {
  const sites = new Map<RtlNetlist, Site[]>();
  for (const parent of modules)
    for (const instance of parent.instances) appendTo(sites, instance.module, [parent, instance]);
  return sites;
}

/** Whether a module or one of its instances is marked to stay. */
export function keepsBoundary(module: RtlNetlist, sites: readonly Site[]): boolean {
  return isKept(module.attributes) || sites.some(([, { attributes }]) => isKept(attributes));
}

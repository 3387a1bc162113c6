export * from './browser.js';
export { readHex } from './frontends/hex.js';
export type { ReadDesignOptions } from './frontends/options.js';
export { readDesign } from './frontends/read.js';
export { loadPlugins, type Plugins } from './plugins.js';
export { checkEquivalence, type Equivalence, type EquivalenceOptions } from './verify/equivalence/equivalence.js';

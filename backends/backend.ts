/** The interface of a back end, and the check that a plugin's back end has that shape. */
import type { Design } from '../ir/design/design.js';
import { failAt } from '../ir/support/diagnostics.js';
import { type Configurable, checkDeclaredOptions } from '../passes/plugin-options.js';
import { checkFeatureNames, type Feature } from './features.js';
import type { Context } from './options.js';

/** Texts by file name. */
export type Files = Readonly<Record<string, string>>;

export interface Backend extends Configurable {
  /** Endings of output files that choose this back end, such as `.v`. The first is the usual one. */
  readonly extensions: readonly string[];
  /** A design that uses one of these gets an error at that place, and `emit` is not called. */
  readonly unsupported?: readonly Feature[];
  /** Prints a design on which the passes have run. */
  emit(design: Design, context: Context): string | { readonly files: Files };
}

/** Checks the shape of a back end and returns it. */
export function defineBackend(backend: Backend): Backend {
  if (typeof backend?.name !== 'string' || !Array.isArray(backend.extensions) || typeof backend.emit !== 'function') {
    failAt([], 'plugin', 'a back end needs a `name`, a list of `extensions` and an `emit` function');
  }
  if (!backend.extensions.every((each) => typeof each === 'string' && /^\../.test(each))) {
    failAt([], 'plugin', `each extension of \`${backend.name}\` must be a string that starts with a dot`);
  }
  checkDeclaredOptions(backend);
  checkFeatureNames(backend.name, backend.unsupported);
  return backend;
}

/** Loads plugins: modules whose default export is a back end, a pass, or a list of them. */
import { type Backend, defineBackend } from './backends/backend.js';
import { builtinBackends } from './backends/builtin.js';
import type { Pass } from './backends/options.js';
import { definePass } from './compile.js';
import { isRecord } from './frontends/json.js';
import { resolveModule } from './frontends/resolve.js';
import { failFromThrow } from './frontends/thrown.js';
import { DesignError, type Diagnostic, failAt } from './ir/support/diagnostics.js';
import { builtinPasses } from './passes/pipeline.js';

/** The back ends and passes of some plugins, in the order in which the plugins were named. */
export interface Plugins {
  readonly backends: readonly Backend[];
  readonly passes: readonly Pass[];
}

/** Reports what a plugin has thrown, under its name. */
function failIn(specifier: string, file: string, doing: string, thrown: unknown): never {
  try {
    failFromThrow(thrown, file, 'plugin');
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    const named = (each: Diagnostic): Diagnostic => ({
      ...each,
      message: `the plugin \`${specifier}\` ${doing}: ${each.message}`,
    });
    throw new DesignError(error.diagnostics.map(named));
  }
}

/** Runs a plugin's code, and reports what that throws under the name of its back end or pass. */
type Guard = <T>(name: string, act: () => T) => T;

class Loaded implements Plugins {
  readonly backends: Backend[] = [];
  readonly passes: Pass[] = [];

  add(item: unknown, guard: Guard): void {
    if (isRecord(item) && 'emit' in item) this.#addBackend(defineBackend(item as unknown as Backend), guard);
    else if (isRecord(item) && 'run' in item) {
      const pass = definePass(item as unknown as Pass);
      if ([...builtinPasses, ...this.passes].some(({ name }) => name === pass.name))
        refuse(`there is already a pass \`${pass.name}\``);
      const { name, description, options } = pass;
      this.passes.push({
        name,
        description,
        options,
        run: (netlist, context) => guard(name, () => pass.run(netlist, context)),
      });
    } else
      refuse(
        'its default export must be a back end, a pass, or a list of them',
        'make them with `defineBackend` and `definePass`',
      );
  }

  #addBackend(backend: Backend, guard: Guard): void {
    const { name, extensions } = backend;
    for (const other of [...builtinBackends, ...this.backends]) {
      if (other.name === name) refuse(`there is already a back end \`${name}\``);
      const taken = extensions.find((own) => other.extensions.some((each) => each.toLowerCase() === own.toLowerCase()));
      if (taken)
        refuse(
          `the extension \`${taken}\` belongs to the back end \`${other.name}\``,
          `a longer one, such as \`.${name}${taken}\`, wins over it`,
        );
    }
    this.backends.push({
      ...backend,
      name,
      extensions,
      emit: (design, context) => guard(name, () => backend.emit(design, context)),
    });
  }
}

function refuse(message: string, help?: string): never {
  failAt([], 'plugin', message, help);
}

/**
 * Loads plugins by their paths or package names, which are resolved from `folder`. Hand what they bring to `emit` and
 * `optimize`. A fault in a plugin, as it loads or later, throws a `DesignError` that names it.
 */
export async function loadPlugins(
  specifiers: string | readonly string[],
  folder: string = process.cwd(),
): Promise<Plugins> {
  const { loadDefaultExport } = await import('./frontends/loader.js');
  const loaded = new Loaded();
  const seen = new Set<string>();
  for (const specifier of [specifiers].flat()) {
    const file =
      resolveModule(specifier, folder) ??
      refuse(
        `there is no plugin \`${specifier}\``,
        `it is neither a file nor a package that is installed for \`${folder}\``,
      );
    if (seen.has(file)) continue;
    seen.add(file);
    const guard: Guard = (name, act) => {
      try {
        return act();
      } catch (thrown) {
        failIn(specifier, file, `failed in \`${name}\``, thrown);
      }
    };
    try {
      const items = [await loadDefaultExport(file)].flat();
      for (const item of items.length > 0 ? items : [undefined]) loaded.add(item, guard);
    } catch (thrown) {
      failIn(specifier, file, 'cannot be loaded', thrown);
    }
  }
  return { backends: loaded.backends, passes: loaded.passes };
}

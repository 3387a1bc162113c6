/** The options that a back end or pass declares for itself. */
import { failAt } from '../ir/support/diagnostics.js';
import { suggest } from '../ir/support/suggest.js';

type PluginValue = string | number | boolean;

/** An option of one's own. Its default also gives its type. */
interface PluginOption {
  readonly description: string;
  readonly default: PluginValue;
}

export interface Configurable {
  readonly name: string;
  /** Its own options, by name. Their values reach it in `context.options.plugin`. */
  readonly options?: Readonly<Record<string, PluginOption>>;
}

export type PluginValues = Readonly<Record<string, PluginValue>>;

export function checkDeclaredOptions({ name, options = {} }: Configurable): void {
  const isOption = (option: PluginOption | undefined): boolean =>
    typeof option?.description === 'string' && ['string', 'number', 'boolean'].includes(typeof option.default);
  if (options && Object.values(options).every(isOption)) return;
  failAt(
    [],
    'plugin',
    `each option of \`${name}\` needs a \`description\`, and a string, number or boolean as its \`default\``,
  );
}

/** Refuses a value that none of the back ends and passes of a run takes. */
export function checkPluginValues(values: PluginValues | undefined, takers: readonly Configurable[]): void {
  const declared = takers.flatMap(({ options = {} }) => Object.entries(options));
  for (const [name, value] of Object.entries(values ?? {})) {
    const namesakes = declared.filter(([each]) => each === name).map(([, option]) => typeof option.default);
    if (namesakes.length === 0) {
      failAt(
        [],
        'usage',
        `no back end or pass of this run has an option \`${name}\``,
        suggest(
          name,
          declared.map(([each]) => each),
        ),
      );
    }
    const wanted = namesakes.find((type) => type !== typeof value);
    if (wanted && value !== undefined)
      failAt([], 'usage', `the option \`${name}\` takes a ${wanted}, not \`${value}\``);
  }
}

/** The options of a run as one back end or pass sees them: each of its own has a value. */
export function optionsFor<T extends { readonly plugin?: PluginValues }>(
  { options: own }: Configurable,
  options: T,
): T {
  if (!own) return options;
  const given = new Map(Object.entries(options.plugin ?? {}));
  return {
    ...options,
    plugin: Object.fromEntries(Object.entries(own).map(([name, option]) => [name, given.get(name) ?? option.default])),
  };
}

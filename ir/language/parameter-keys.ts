/** Compares the parameters of a module. Plain data is compared by content, and everything else by identity. */
import { isSignal } from '../core/new-signal.js';
import { typeName } from '../core/types.js';
import { isComposite } from './shapes.js';

export interface ParameterKey {
  /** Equal for equal parameters. */
  readonly text: string;
  /**
   * Whether the text covers all that the body of a module can read. It does not for a function, a getter or an instance
   * of a class, which can change in ways that cannot be seen from outside.
   */
  readonly complete: boolean;
}

/** Data that is nested deeper than this is compared by identity. */
const deepest = 32;

/** The number of a value in a table, which gives each new value the next number. */
export function numberIn<T>(table: Map<T, number>, value: T): number {
  const number = table.get(value) ?? table.size;
  table.set(value, number);
  return number;
}

/** A user's own object may have a member `leaves` too. */
export function descriptionOf(value: object): string | undefined {
  return isComposite(value) && typeof value.assemble === 'function' ? value.description : undefined;
}

/** Whether `Object.entries` shows all that an array or a plain object holds. */
function isPlainData(value: object): boolean {
  const isList = Array.isArray(value);
  if (isList && Object.getPrototypeOf(value) !== Array.prototype) return false;
  return Reflect.ownKeys(value).every((key) => {
    const member = Object.getOwnPropertyDescriptor(value, key);
    return (isList && key === 'length') || (typeof key === 'string' && member?.enumerable && 'value' in member);
  });
}

/** A typed array of a class that the runtime itself provides, and not of the user's own subclass. */
function isBuiltInView({ constructor: maker }: object): boolean {
  return Reflect.get(globalThis, maker.name) === maker;
}

/** A function that gives the key of some parameters. Only keys from one such function can be compared. */
export function parameterKeys(): (parameters: unknown) => ParameterKey {
  const identities = new Map<unknown, number>();
  const contents = new Map<string, number>();
  return (parameters) => {
    let complete = true;
    const met = new Map<object, string>();
    const identityOf = (value: unknown): string => {
      complete &&= typeof value === 'symbol';
      return `#${numberIn(identities, value)}`;
    };
    const contentOf = (value: object, depth: number): string | undefined => {
      const isView = ArrayBuffer.isView(value) && Symbol.iterator in value;
      const isList = isView || Array.isArray(value);
      if (depth >= deepest || (!isList && Object.getPrototypeOf(value) !== Object.prototype)) return undefined;
      complete &&= isView ? isBuiltInView(value) : isPlainData(value);
      const members = Object.entries(value)
        .filter(([, each]) => isList || each !== undefined)
        .map(([key, each]) => `${JSON.stringify(key)}: ${textOf(each, depth + 1)}`);
      if (isList) return `[${members}] of ${Reflect.get(value, 'length')}`;
      // The order of parameters means nothing, but that of the ports in a bundle does.
      return `{${depth === 0 ? members.sort() : members}}`;
    };
    const textOf = (value: unknown, depth: number): string => {
      if (typeof value === 'string') return JSON.stringify(value);
      if (typeof value === 'function' || typeof value === 'symbol') return identityOf(value);
      if (value === null || typeof value !== 'object') return `${typeof value} ${value}`;
      if (isSignal(value) && value.constant)
        return `${typeName(value.type)} ${value.constant.value} ${value.constant.unknown}`;
      const description = descriptionOf(value);
      if (description !== undefined) return `type ${JSON.stringify(description)}`;
      const known = met.get(value);
      // An object that has no text yet contains itself.
      if (known !== undefined) return known || identityOf(value);
      met.set(value, '');
      const content = contentOf(value, depth);
      const text = content === undefined ? identityOf(value) : `@${numberIn(contents, content)}`;
      met.set(value, text);
      return text;
    };
    const text = textOf(parameters, 0);
    return { text, complete };
  };
}

/**
 * Checked access to parsed JSON. Each value keeps its path from the root, so an error can show its place in the file.
 */
import { failAt, type Span } from '../../ir/support/diagnostics.js';
import { suggest } from '../../ir/support/suggest.js';
import { type Input, spanInText, wholeFile } from '../input.js';
import { isRecord, withoutComments } from '../json.js';

type Key = string | number;

/** Where the value at a path starts in valid JSON. If it is missing, where its nearest existing parent starts. */
function positionOf(text: string, path: readonly Key[]): number {
  const trail: Key[] = [];
  let position = 0;
  let reached = -1;
  let expectsKey = false;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},]|[^\s"[\]{},:]+/g)) {
    const last = trail.length - 1;
    const key = trail[last];
    if (token === ']' || token === '}') {
      trail.pop();
      if (trail.length <= reached) break;
    } else if (token === ',') {
      expectsKey = typeof key === 'string';
      if (typeof key === 'number') trail[last] = key + 1;
    } else if (expectsKey) {
      trail[last] = JSON.parse(token);
      expectsKey = false;
    } else {
      if (last === reached && (last < 0 || key === path[last])) {
        position = index;
        reached++;
        if (reached === path.length) break;
      }
      if (token === '[' || token === '{') trail.push(token === '[' ? 0 : '');
      expectsKey = token === '{';
    }
  }
  return position;
}

function describe(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

/** The keys of any member of a union. */
type KeysOf<Shape> = Shape extends unknown ? keyof Shape & string : never;

/** The members of an object that should have a given shape. Their values are yet to be checked. */
export type Members<Shape> = (key: KeysOf<Shape>) => Field;

export class Field {
  constructor(
    readonly input: Input,
    readonly value: unknown,
    readonly parent?: Field,
    readonly key: Key = '',
  ) {}

  get present(): boolean {
    return this.value !== undefined;
  }

  get #path(): Key[] {
    return this.parent ? [...this.parent.#path, this.key] : [];
  }

  get #spans(): Span[] {
    if (!this.parent) return wholeFile(this.input.file);
    return [spanInText(this.input, positionOf(withoutComments(this.input.text), this.#path))];
  }

  /** Throws an error whose message is the path of this field, followed by `fault`. */
  fail(fault: string, help?: string, code = 'netlist'): never {
    const segments = this.#path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    const shown = segments.length > 12 ? [...segments.slice(0, 4), '…', ...segments.slice(-6)] : segments;
    failAt(this.#spans, code, `${this.parent ? `\`${shown.join('').slice(1)}\`` : 'the file'} ${fault}`, help);
  }

  expected(what: string, help?: string): never {
    this.fail(this.present ? `must be ${what}, not ${describe(this.value)}` : `is missing; it must be ${what}`, help);
  }

  /** Reads an object. A member that `read` does not ask for is refused, since it may have been meant to change the hardware. */
  object<Shape, Result>(read: (member: Members<Shape>) => Result): Result {
    const { value, input } = this;
    if (!isRecord(value)) this.expected('an object');
    const asked: string[] = [];
    const result = read((key) => {
      asked.push(key);
      return new Field(input, value[key], this, key);
    });
    for (const key in value) {
      if (asked.includes(key) || key.startsWith('x-')) continue;
      const help = `${suggest(key, new Set(asked))} (a file from a newer rtlc may need that rtlc)`;
      new Field(input, value[key], this, key).fail('is no field that belongs here', help);
    }
    return result;
  }

  /** A list that is left out is empty. */
  list(): Field[] {
    const { value = [], input } = this;
    if (!Array.isArray(value)) this.expected('a list');
    return value.map((member, index) => new Field(input, member, this, index));
  }

  tuple(...parts: string[]): Field[] {
    if (Array.isArray(this.value) && this.value.length === parts.length) return this.list();
    this.fail(`must be a list of the form [${parts.join(', ')}]`);
  }

  optional<Result>(read: (field: Field) => Result): Result | undefined {
    return this.present ? read(this) : undefined;
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.expected('a string');
  }

  name(): string {
    return typeof this.value === 'string' && this.value !== '' ? this.value : this.expected('a name');
  }

  /** A flag that is left out is false. */
  flag(): boolean {
    const { value = false } = this;
    return typeof value === 'boolean' ? value : this.expected('true or false');
  }

  number(): number {
    return typeof this.value === 'number' && Number.isFinite(this.value)
      ? this.value
      : this.expected('a finite number');
  }

  integer(least: number, most: number): number {
    const { value } = this;
    // Adding 0 turns -0 into 0.
    if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value + 0;
    this.expected(`a whole number from ${least} to ${most}`);
  }

  choice<const Choice extends string>(choices: readonly Choice[]): Choice {
    const choice = choices.find((each) => each === this.value);
    if (choice !== undefined) return choice;
    if (choices.length <= 4) this.expected(choices.map((each) => `"${each}"`).join(' or '));
    this.expected('a kind that rtlc knows', suggest(typeof this.value === 'string' ? this.value : '', choices));
  }
}

/** The keys of a table, as a list for {@link Field.choice}. */
export function choicesOf<Choice extends string>(table: Readonly<Record<Choice, unknown>>): Choice[] {
  return Object.keys(table).filter((key): key is Choice => key in table);
}

/** Things that others refer to by id. */
export class Table<Entry> {
  readonly entries = new Map<string, Entry>();

  /** `what` says in an error what a reference must be. */
  constructor(readonly what: string) {}

  /** `field` holds the key. */
  set(field: Field, entry: Entry): Entry {
    const key = field.name();
    if (this.entries.has(key)) field.fail(`repeats ${describe(key)}, which is taken`, undefined, 'duplicate-name');
    this.entries.set(key, entry);
    return entry;
  }

  /** Enters an object under its `id`, or else its `name`. */
  add(member: (key: 'id' | 'name') => Field, entry: Entry): Entry {
    return this.set(member(member('id').present ? 'id' : 'name'), entry);
  }

  get(field: Field): Entry {
    const key = typeof field.value === 'string' ? field.value : '';
    // The time to find a similar name grows with the square of its length, so the key is cut.
    return this.entries.get(key) ?? field.expected(this.what, suggest(key.slice(0, 100), this.entries.keys()));
  }
}

/** Finds the bits of each assignment that later assignments overwrite, and lets the caller rewrite the assignment. */

import { type Assignment, bodiesOf, type If, type Statement, type Switch } from '../../ir/core/statements.js';
import { possibleBodies } from '../../ir/logic/coverage.js';
import { concatMap } from '../../ir/support/collections.js';
import type { Part, Parts } from '../analysis/parts.js';
import { withPrunedBodies } from './prune.js';

/** Which of the bits that an assignment writes are overwritten later. */
interface Survival {
  /** The parts whose value can outlast the statements that follow. */
  readonly surviving: readonly Part[];
  /** A later assignment that runs whenever this one does, and alone replaces all of it. */
  readonly wipedBy: Assignment | undefined;
}

type Rewrite = (assignment: Assignment, survival: Survival) => readonly Statement[];

/** What overwrites a part: the assignment that reaches highest among those that do, or else every arm of a choice. */
type Cover = Assignment | 'arms';

function endOf({ target, offset, value, index }: Assignment): number {
  return index ? target.width : offset + value.width;
}

/** Walks statements backward, so that all that follows an assignment is known on reaching it. */
class Walk {
  /** By the number of the part. */
  readonly #covers: (Cover | undefined)[] = [];
  /** Each change to the covers with the value before it, to undo on leaving an arm. */
  readonly #log: (readonly [Part, Cover | undefined])[] = [];

  constructor(
    readonly parts: Parts,
    readonly rewrite: Rewrite,
  ) {}

  /** What takes the place of each statement. */
  each(statements: readonly Statement[]): (readonly Statement[])[] {
    const replacements = new Array<readonly Statement[]>(statements.length);
    for (let at = statements.length - 1; at >= 0; at--) replacements[at] = this.#statement(statements[at]);
    return replacements;
  }

  #body(body: readonly Statement[]): readonly Statement[] {
    return body.length === 1 ? this.#statement(body[0]) : concatMap(this.each(body), (replacement) => replacement);
  }

  #statement(statement: Statement): readonly Statement[] {
    if (statement.kind === 'assign') return this.#assignment(statement);
    if (statement.kind !== 'process') return this.#choice(statement);
    // Another driver of a process's target is a conflict, which must stay to be reported.
    return withPrunedBodies(statement, [new Walk(this.parts, this.rewrite).#body(statement.body)]);
  }

  #cover(part: Part, cover: Cover): void {
    this.#log.push([part, this.#covers[part.number]]);
    this.#covers[part.number] = cover;
  }

  /** The later assignment that overwrites a part and every bit from there up to `end`. */
  #reaching(part: Part, end: number): Assignment | undefined {
    const cover = this.#covers[part.number];
    return cover && cover !== 'arms' && endOf(cover) >= end ? cover : undefined;
  }

  #assignment(assignment: Assignment): readonly Statement[] {
    const parts = this.parts.under(assignment);
    const end = endOf(assignment);
    const isOpen = (part: Part): boolean => !this.#covers[part.number];
    const surviving = parts.every(isOpen) ? parts : parts.filter(isOpen);
    const wipedBy = this.#reaching(parts[0], end);
    if (!assignment.index) for (const part of parts) if (!this.#reaching(part, end)) this.#cover(part, assignment);
    return this.rewrite(assignment, { surviving, wipedBy });
  }

  #choice(statement: If | Switch): Statement[] {
    const start = this.#log.length;
    const possible = possibleBodies(statement);
    // If an arm that can run is empty, no part is overwritten in every arm.
    const covered = possible.every(({ length }) => length > 0) ? new Map<readonly Statement[], Part[]>() : undefined;
    const bodies = bodiesOf(statement).map((body) => {
      const rewritten = this.#body(body);
      const newly: Part[] | undefined = covered && [];
      for (let at = this.#log.length - 1; at >= start; at--) {
        const [part, before] = this.#log[at];
        this.#covers[part.number] = before;
        if (!before) newly?.push(part);
        this.#log.pop();
      }
      if (newly) covered?.set(body, newly);
      return rewritten;
    });
    if (covered) {
      const counts = new Map<Part, number>();
      for (const part of concatMap(possible, (body) => covered.get(body) ?? []))
        counts.set(part, (counts.get(part) ?? 0) + 1);
      for (const [part, count] of counts) if (count === possible.length) this.#cover(part, 'arms');
    }
    return withPrunedBodies(statement, bodies);
  }
}

/** What takes the place of each of some top-level statements, in program order, once their assignments are rewritten. */
export function rewriteBySurvival(
  statements: readonly Statement[],
  parts: Parts,
  rewrite: Rewrite,
): (readonly Statement[])[] {
  return new Walk(parts, rewrite).each(statements);
}

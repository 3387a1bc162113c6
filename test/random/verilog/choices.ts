/** The seeded choices that make one text. Each part of the text has a seed of its own, so it can be left out alone. */
import { generator } from '../../support/differential/random.js';

/** A weight, and what to make. A weight of `false` or 0 rules it out. */
export type Option<T> = readonly [weight: number | false, make: () => T];

export class Choices {
  /** The seeds of the parts that were made, each before the parts inside it. */
  readonly parts: number[] = [];
  below: (limit: number) => number;
  #names = 0;

  constructor(
    seed: number,
    readonly omitted: ReadonlySet<number> = new Set(),
  ) {
    this.below = generator(seed);
    // The first numbers of neighbouring seeds are related.
    this.below = generator(this.below(2 ** 31) ^ this.below(2 ** 31));
  }

  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  several<T>(low: number, high: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }

  weighted<T>(...options: readonly Option<T>[]): T {
    let rest = this.below(options.reduce((sum, [weight]) => sum + Number(weight), 0));
    for (const [weight, make] of options) {
      rest -= Number(weight);
      if (rest < 0) return make();
    }
    throw new Error('no option has a weight');
  }

  /** A part of the text. If it is omitted, `simplest` stands for it and the choices after it stay the same. */
  part<T>(simplest: T, make: () => T): T {
    const seed = this.below(2 ** 31);
    if (this.omitted.has(seed)) return simplest;
    const outer = this.below;
    this.parts.push(seed);
    this.below = generator(seed);
    const made = make();
    this.below = outer;
    return made;
  }

  name(stem: string): string {
    return `${stem}${this.#names++}`;
  }
}

/** Builds the expressions of a recipe. */
import { concat, constant, mux, type RtlSignal, replicate, type Type, uint } from '../../index.js';
import { generator, randomBits } from '../support/differential/random.js';
import { type Expression, widths } from './recipe.js';

const widest = 200;

export const pick = <T>(choices: readonly T[], n: number): T => choices[n % choices.length];

export function converted(signal: RtlSignal, { width, signed }: Type): RtlSignal {
  return signed ? signal.resize(width).asSigned() : signal.resize(width).asUnsigned();
}

export function literal(n: number, type: Type): RtlSignal {
  return converted(constant(n === 0 ? 0 : randomBits(type.width, generator(n * 7919)), uint(type.width)), type);
}

/** Each signal has a rank and is computed only from signals of lower rank, so there is no loop. State has rank -1. */
export class Values {
  readonly #signals: { signal: RtlSignal; rank: number }[] = [];
  readonly #built: { signal: RtlSignal; limit: number }[] = [];

  constructor(readonly unknowns: boolean) {}

  add(signal: RtlSignal, rank: number): void {
    this.#signals.push({ signal, rank });
  }

  /** The expression in a given type, from signals that rank below `limit`. */
  typed(expression: Expression, type: Type, limit: number): RtlSignal {
    return converted(this.any(expression, limit, type), type);
  }

  bit(expression: Expression, limit: number): RtlSignal {
    return this.typed(expression, uint(1), limit);
  }

  /** Mostly narrow, since a wide index is nearly always out of range. */
  index(expression: Expression, n: number, limit: number): RtlSignal {
    const index = this.any(expression, limit).asUnsigned();
    return n % 4 === 0 ? index : index.resize(Math.min(index.width, 1 + (n % 7)));
  }

  any(expression: Expression, limit: number, hint?: Type): RtlSignal {
    const whole = this.#build(expression, limit, hint);
    const signal = whole.width > widest ? whole.resize(widest) : whole;
    if ('a' in expression) this.#built.push({ signal, limit });
    return signal;
  }

  #leaf({ op, n }: { op: string; n: number }, limit: number, hint?: Type): RtlSignal {
    if (op === 'constant') {
      const type = hint ?? uint(pick(widths, n));
      if (!this.unknowns || n % 3 !== 1 || type.width === 0) return literal(n, type);
      const below = generator(n);
      return constant(Array.from({ length: type.width }, () => '01x'[below(3)]).join(''));
    }
    const built = op === 'again' ? this.#built.filter((each) => each.limit <= limit).slice(-4) : [];
    return pick(built.length > 0 ? built : this.#signals.filter(({ rank }) => rank < limit), n).signal;
  }

  #build(expression: Expression, limit: number, hint?: Type): RtlSignal {
    if (!('a' in expression)) return this.#leaf(expression, limit, hint);
    const a = this.any(expression.a, limit, hint);
    switch (expression.op) {
      case 'mux':
        return mux(this.bit(expression.c, limit), a, this.typed(expression.b, a.type, limit));
      case 'among': {
        const subject = a.asUnsigned().resize(5);
        const tests = Array.from({ length: 3 + (expression.n % 14) }, (_, at) =>
          subject.eq((expression.n + 7 * at) % 32),
        );
        return tests.reduce((some, test) => some.or(test));
      }
      case 'resize':
        return a.resize(pick(widths, expression.n));
      case 'replicate':
        return replicate(a, expression.n % 4);
      case 'slice':
        return sliceOf(a, expression.n);
      case 'concat':
        return concat(a, this.any(expression.b, limit));
      case 'part':
        return a.part(this.index(expression.b, expression.n, limit), partWidth(a, expression.n));
      case 'addFull':
      case 'subFull':
      case 'mulFull':
        return a[expression.op](this.any(expression.b, limit));
      case 'shl':
      case 'shr':
      case 'rol':
      case 'ror':
        return a[expression.op](this.index(expression.b, expression.n, limit));
      default:
        return 'b' in expression ? a[expression.op](this.typed(expression.b, a.type, limit)) : a[expression.op]();
    }
  }
}

export function sliceOf(vector: RtlSignal, n: number): RtlSignal {
  if (vector.width === 0) return vector;
  const low = n % vector.width;
  return vector.part(low, 1 + (Math.floor(n / vector.width) % (vector.width - low)));
}

/** Up to one more than the vector has. */
export function partWidth(vector: RtlSignal, n: number): number {
  return n % 3 === 0 ? 1 : 1 + (Math.floor(n / 3) % (vector.width + 1));
}

/** Tells what a cell of the header names: a port, or an extra column such as the time or a comment. */

import { headingsOf } from '../../ir/formats/stimulus.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';

/** `count` numbers the rows. Its names are also usual for ports, so only its values can confirm it. */
export type Extra = 'cycle' | 'time' | 'count' | 'comment';

const extraNames: readonly (readonly [Extra, RegExp])[] = [
  ['cycle', /^((clock|clk)[ _]?)?cycles?([ _]?(#|no\.?|nr\.?|number))?$/i],
  ['time', /^(sim[ _]?)?time([ _]?stamp)?([ _/]*(in )?[([]?[munpfµμ]?s[)\]]?)?$|^t *[([][munpfµμ]?s[)\]]$/i],
  ['count', /^(#|t|n|no\.?|nr\.?|step|tick|row|line|index|sample|vector|test|unnamed: 0)$/i],
  ['comment', /^(comment|note|remark|description|explanation)s?$/i],
];

export function extraNamed(cell: string): Extra | undefined {
  return extraNames.find(([, pattern]) => pattern.test(cell))?.[0];
}

/** Whether one letter that is added, dropped, changed, or swapped with the next, turns one name into the other. */
export function isOneTypoFrom(cell: string, name: string): boolean {
  if (Math.abs(cell.length - name.length) > 1) return false;
  const [left, right] = [cell, name].map((text) => text.toLowerCase());
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  const sameAfter = (inLeft: number, inRight: number): boolean => left.slice(at + inLeft) === right.slice(at + inRight);
  const swapped = left[at] === right[at + 1] && left[at + 1] === right[at] && sameAfter(2, 2);
  return sameAfter(1, 0) || sameAfter(0, 1) || sameAfter(1, 1) || swapped;
}

export interface Naming {
  /** Several if they differ only in case, and the cell has the case of none. */
  readonly ports: readonly RtlSignal[];
  /** The bounds after the name, from left to right. */
  readonly range?: readonly [number, number];
}

/** `q[15:0]`, `q<15:0>`, `q(15 downto 0)` or `q[0]`. */
const rangeAtEnd = /[[(<] *(-?\d+) *(?:(?::|\.\.|downto|to) *(-?\d+) *)?[\])>]$/i;

export class PortNames {
  readonly #exact = new Map<string, RtlSignal[]>();
  readonly #anyCase = new Map<string, RtlSignal[]>();

  constructor(readonly ports: readonly RtlSignal[]) {
    const headings = headingsOf(ports);
    for (const port of ports) {
      for (const name of new Set([port.name, headings.get(port.name) ?? port.name])) {
        this.#exact.set(name, [port]);
        appendTo(this.#anyCase, name.toLowerCase(), port);
      }
    }
  }

  /** An exact name wins over one in another case, and a name that ends in brackets wins over a range. */
  find(cell: string): Naming | undefined {
    const named = (name: string): RtlSignal[] | undefined =>
      this.#exact.get(name) ?? this.#anyCase.get(name.toLowerCase());
    const whole = named(cell);
    if (whole) return { ports: whole };
    const bounds = rangeAtEnd.exec(cell);
    const ports = bounds && named(cell.slice(0, bounds.index).trimEnd());
    return ports ? { ports, range: [Number(bounds[1]), Number(bounds[2] ?? bounds[1])] } : undefined;
  }
}

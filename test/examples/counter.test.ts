import { it } from 'vitest';
import counter from '../../examples/counter.js';
import { casesOf } from '../support/designs.js';
import { expectAgreement } from '../support/differential.js';

it('counts, wraps and resets, on both engines and in both languages', () =>
  expectAgreement(
    casesOf(counter(), [
      { set: { en: 1 }, tick: 255, expect: { q: 255 } },
      { tick: 3, expect: { q: 2 } },
      { set: { en: 0 }, tick: 1, expect: { q: 2 } },
      { set: { rst: 1 }, tick: 1, expect: { q: 0 } },
    ]),
  ));

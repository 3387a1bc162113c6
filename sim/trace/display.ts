/** How names and values look in waveforms and tables. */
import { mask, numberOf } from '../../ir/core/bits.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Levels } from '../engine.js';
import { formatLevels } from '../levels.js';

const widestDecimal = 32;

/** Replaces the characters that would break a line or control a terminal. */
export function displayText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '\uFFFD');
}

/** An enum's name, a decimal number, hexadecimal for a wide unsigned one, or binary where some bits are unknown. */
export function displayValue(levels: Levels, { width, type, declaration }: RtlSignal): string {
  const { value, unknown, floating } = levels;
  if (unknown !== 0n) {
    if (floating === mask(width)) return 'z';
    return unknown === mask(width) && floating === 0n ? 'x' : `0b${formatLevels(levels, width)}`;
  }
  const member = declaration.symbols?.members.get(value);
  if (member !== undefined) return displayText(member);
  return type.signed || width <= widestDecimal ? String(numberOf(value, type)) : `0x${value.toString(16)}`;
}

/** Reads every kind of flip-flop and latch cell into one description, `Storage`. */
import type { RtlSignal } from '../../ir/signal.js';
import { type Bit, constantBit } from './bit.js';
import type { Cell } from './cell.js';

export interface Control {
  readonly bit: Bit;
  /** Whether it acts when 1, or on the rising edge. */
  readonly high: boolean;
}

/** Puts `value` in the place of the data. */
export interface Override extends Control {
  readonly value: readonly Bit[];
}

/** One control for each bit. */
export interface Controls {
  readonly bits: readonly Bit[];
  readonly high: boolean;
}

export interface Storage {
  readonly cell: Cell;
  readonly output: readonly Bit[];
  /** Without a clock it is a latch. */
  clock?: Control;
  data?: readonly Bit[] | (() => RtlSignal);
  enable?: Control;
  /** An asynchronous reset, or an asynchronous load if the value is no constant. */
  load?: Override;
  /** A synchronous reset. It waits for the enable when `gated`. */
  reset?: Override & { readonly gated: boolean };
  set?: Controls;
  /** Wins over `set`. */
  clear?: Controls;
  /** The power-up value, if it does not come from an `init` attribute. */
  initial?: readonly Bit[];
}

type Feature = 'CLK' | 'EN' | 'ARST' | 'ALOAD' | 'SRST' | 'SET' | 'CLR';

/** The controls of each word-wide cell, in the order in which the name of the matching gate spells their polarities. */
const kinds: ReadonlyMap<string, { readonly gate: string; readonly features: readonly Feature[] }> = new Map(
  Object.entries({
    $dff: { gate: 'DFF', features: ['CLK'] },
    $dffe: { gate: 'DFFE', features: ['CLK', 'EN'] },
    $adff: { gate: 'DFF', features: ['CLK', 'ARST'] },
    $adffe: { gate: 'DFFE', features: ['CLK', 'ARST', 'EN'] },
    $aldff: { gate: 'ALDFF', features: ['CLK', 'ALOAD'] },
    $aldffe: { gate: 'ALDFFE', features: ['CLK', 'ALOAD', 'EN'] },
    $dffsr: { gate: 'DFFSR', features: ['CLK', 'SET', 'CLR'] },
    $dffsre: { gate: 'DFFSRE', features: ['CLK', 'SET', 'CLR', 'EN'] },
    $sdff: { gate: 'SDFF', features: ['CLK', 'SRST'] },
    $sdffe: { gate: 'SDFFE', features: ['CLK', 'SRST', 'EN'] },
    $sdffce: { gate: 'SDFFCE', features: ['CLK', 'SRST', 'EN'] },
    $dlatch: { gate: 'DLATCH', features: ['EN'] },
    $adlatch: { gate: 'DLATCH', features: ['EN', 'ARST'] },
    $dlatchsr: { gate: 'DLATCHSR', features: ['EN', 'SET', 'CLR'] },
    $sr: { gate: 'SR', features: ['SET', 'CLR'] },
  } as const),
);

const gatePorts: Readonly<Record<Feature, string>> = {
  CLK: 'C',
  EN: 'E',
  ARST: 'R',
  ALOAD: 'L',
  SRST: 'R',
  SET: 'S',
  CLR: 'R',
};

/** A gate such as `$_DFFE_PN0P_`: a letter for each polarity, and a digit after that of a reset. */
interface Gate {
  readonly kind: string;
  readonly high: readonly boolean[];
  readonly resetValue: Bit;
}

const gates = new Map<string, Gate>();
for (const [kind, { gate, features }] of kinds) {
  let spellings = [''];
  for (const feature of features) {
    const endings = feature.endsWith('RST') ? ['N0', 'N1', 'P0', 'P1'] : ['N', 'P'];
    spellings = spellings.flatMap((start) => endings.map((ending) => start + ending));
  }
  for (const spelling of spellings) {
    const high = [...spelling.replace(/\d/, '')].map((letter) => letter === 'P');
    gates.set(`$_${gate}_${spelling}_`, { kind, high, resetValue: constantBit(spelling.includes('1') ? '1' : '0') });
  }
}

/** The description of a flip-flop or latch; nothing for any other cell. */
export function storageOf(cell: Cell): Storage | undefined {
  const gate = gates.get(cell.type);
  const kind = gate?.kind ?? cell.type;
  const features = kinds.get(kind)?.features;
  if (!features) return undefined;
  const width = gate ? 1 : cell.width('Q');
  const storage: Storage = { cell, output: cell.bits('Q', width) };
  if (kind !== '$sr') storage.data = cell.bits('D', width);
  for (const [index, feature] of features.entries()) {
    const port = gate ? gatePorts[feature] : feature;
    const high = gate ? gate.high[index] : cell.flag(`${feature}_POLARITY`, true);
    if (feature === 'SET' || feature === 'CLR') {
      storage[feature === 'SET' ? 'set' : 'clear'] = { bits: cell.bits(port, width), high };
      continue;
    }
    const bit = cell.bit(port);
    if (feature === 'CLK') storage.clock = { bit, high };
    else if (feature === 'EN') storage.enable = { bit, high };
    else if (feature === 'ALOAD') storage.load = { bit, high, value: cell.bits('AD', width) };
    else {
      const value = gate ? [gate.resetValue] : cell.constant(`${feature}_VALUE`, width);
      if (feature === 'ARST') storage.load = { bit, high, value };
      else storage.reset = { bit, high, value, gated: kind === '$sdffce' };
    }
  }
  return storage;
}

/**
 * Joins the continuous drivers of a net. A net becomes a bus only where its `z` makes a difference: on a port, at an instance,
 * on a wire that is marked to stay, and where drivers share bits. Anywhere else it is plain logic.
 */
import { isKept } from '../../../ir/core/declaration.js';
import { binary, cast, knownValue, not, select, slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { numberBits, plain, sliceOf, type Value, withZ, zOf } from '../model/values.js';
import { Fault, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import type { Builder } from './builder.js';
import type { Suspect } from './lost-z.js';
import type { Drive, Join, Link, Net } from './net.js';
import { gapsIn, layered, maskOf, overlapIn, type Run } from './runs.js';
import type { Tristates } from './tristates.js';

function failConflict({ signal }: Net, first: Position, second: Position): never {
  const help = 'only drivers that can give `z` may share a net';
  throw new Fault(second, 'multiple-drivers', `${signal} has two drivers`, help, { at: first, label: 'the other one' });
}

/** Refuses a net with bits that a block and something else both drive. If nothing reads it, its drivers are dropped. */
export function checkWriters(net: Net): void {
  const { writers, drives, joins } = net;
  if (writers.length === 0 || writers.length + drives.length + joins.length === 1) return;
  const overlap = overlapIn([
    ...writers.flatMap(({ runs, at }) => runs.map((run) => ({ ...run, at }))),
    ...drives,
    ...joins,
  ]);
  if (!overlap && joins.length === 0) return;
  const [first, second] = overlap ?? [writers[0], joins[0]];
  if (net.matters && (net.variable.usage.floats || !overlap))
    unsupported(second.at, 'a bus that a process assigns', 'drive it with `assign`');
  if (net.matters) failConflict(net, first.at, second.at);
  writers.length = 0;
  drives.length = 0;
}

/** Where the mask is 1 the result has `filler`. */
function filled({ bits, z }: Value, filler: RtlSignal): RtlSignal {
  const [own, other] = [bits, filler].map((each) => cast(each, false));
  if (!z || z.width === 1) return z ? select(z, other, own) : own;
  return binary('or', binary('and', own, not(z)), binary('and', other, z));
}

/** 1 where all of the values float. */
function commonZ(values: readonly Value[]): RtlSignal | undefined {
  return values.every(({ z }) => z) ? values.map(zOf).reduce((left, right) => binary('and', left, right)) : undefined;
}

function wired(op: 'and' | 'or', values: readonly Value[]): Value {
  const neutral = numberBits(values[0].bits.width, op === 'and' ? -1n : 0n);
  return withZ(
    values.map((value) => filled(value, neutral)).reduce((left, right) => binary(op, left, right)),
    commonZ(values),
  );
}

function partOf(drive: Drive, { offset, width }: Run): Drive {
  return { ...drive, offset, width, value: sliceOf(drive.value, offset - drive.offset, width) };
}

/** The pull of a bus, if weak constants of one value drive all its bits. */
function pullOf(weak: readonly Drive[], width: number): 'up' | 'down' | undefined {
  if (weak.length === 0 || gapsIn(weak, width).length > 0) return undefined;
  if (weak.every(({ value }) => knownValue(value.bits) === 0n)) return 'down';
  return weak.every(({ value }) => knownValue(not(value.bits)) === 0n) ? 'up' : undefined;
}

export class Resolver {
  /** Drivers that share some bits with another. Where they are always on, they must not pass on a `z`. */
  readonly suspects: (Suspect & { readonly source: Value | Link; readonly bits: bigint })[] = [];
  /** Outputs that count as driven where only a pull drives them. */
  readonly pulled: RtlSignal[] = [];

  constructor(
    readonly builder: Builder,
    readonly tristates: Tristates,
  ) {}

  resolve(net: Net): void {
    const { signal, variable, width, joins } = net;
    const drives = this.#withNetType(net);
    if (drives.length === 1 && joins.length === 0 && !signal.bus && !drives[0].weak && !drives[0].value.z && !net.mask)
      this.#assign(net, drives[0]);
    else if (drives.length + joins.length > 0) this.#resolveSeveral(net, drives);
    if (!net.powerUp || signal.bus || net.isOutputOfInstance) return;
    const driven = [...drives, ...net.writers.flatMap(({ runs }) => runs)];
    for (const gap of gapsIn(driven, width))
      this.builder.assign(signal, slice(net.powerUp, gap.offset, gap.width), variable.at, gap.offset);
  }

  #assign({ signal }: Net, { order, value, at, offset }: Drive): void {
    this.builder.order = order;
    this.builder.assign(signal, value.bits, at, offset);
  }

  /** The drivers, with the one that a type such as `tri1` or `supply0` stands for. */
  #withNetType({ variable: { netType = '', at, name }, drives, width, signal }: Net): readonly Drive[] {
    if (!/[01]$/.test(netType)) return drives;
    if (signal.direction === 'input') {
      this.suspects.push({ at, name, source: plain(signal), bits: maskOf([{ offset: 0, width }]) });
      return drives;
    }
    const value = plain(numberBits(width, netType.endsWith('1') ? -1n : 0n));
    const own: Drive = { kind: 'drive', at, order: 0, offset: 0, width, value, weak: netType.startsWith('tri') };
    return own.weak ? [...drives, own] : [own];
  }

  #resolveSeveral(net: Net, drives: readonly Drive[]): void {
    const { signal, variable, joins, mask } = net;
    const op = /^(?:w|tri)(and|or)$/.exec(variable.netType ?? '')?.[1];
    if (op && (joins.length > 0 || signal.bus))
      unsupported(variable.at, `a \`${variable.netType}\` on an \`inout\` or a tri-state port`);
    const pieces = layered<Drive | Join>([...drives, ...joins]).map(({ layers, ...run }) => {
      const own = layers.flatMap((layer) => (layer.kind === 'drive' ? [partOf(layer, run)] : []));
      const isRepeated = ({ value }: Drive, index: number): boolean =>
        index > 0 && !value.z && this.builder.own(value.bits) === this.builder.own(own[0].value.bits);
      let strong = own.filter((drive, index) => !drive.weak && (own[0].weak || !isRepeated(drive, index)));
      const weak = own.filter((drive) => drive.weak);
      if (strong.length + weak.length + layers.length - own.length > 1) this.#suspect(net, layers, run);
      if (op && strong.length > 1)
        strong = [
          {
            ...strong[0],
            value: wired(
              op === 'and' ? 'and' : 'or',
              strong.map(({ value }) => value),
            ),
          },
        ];
      const [first, second] = strong.filter(({ value }) => !value.z);
      if (second && net.matters) failConflict(net, first.at, second.at);
      if (mask && own.length > 0 && !own[0].isRegister)
        mask.drives.push({
          ...own[0],
          weak: false,
          value: plain(commonZ(own.map(({ value }) => value)) ?? numberBits(run.width, 0n)),
        });
      return { strong: second ? [first] : strong, weak };
    });
    const weak = drives.filter((drive) => drive.weak);
    const pull = pullOf(weak, net.width);
    if (weak.length > 0 && signal.direction === 'input')
      unsupported(weak[0].at, 'a pull on an input', 'declare it as a `tri0` or `tri1`');
    const floats = pieces.some(({ strong }) => strong.length === 0 || strong[0].value.z);
    const isSeen = net.isShared || isKept(signal.attributes) || (signal.direction && (pull || weak.length === 0));
    if (signal.bus || joins.length > 0 || (floats && isSeen) || pieces.some(({ strong }) => strong.length > 1)) {
      if (weak.length > 0 && !pull)
        unsupported(weak[0].at, 'a weak driver on a bus, unless it pulls all bits the same way');
      Object.assign(signal.declaration, { bus: true, pull });
      for (const { link, offset } of joins) Object.assign(link, { signal, offset });
      for (const drive of op || !net.matters ? pieces.flatMap(({ strong }) => strong) : drives)
        if (!drive.weak) this.tristates.add(signal, drive);
      return;
    }
    if (weak.length > 0 && signal.direction) this.pulled.push(signal);
    // An output whose bits are not all pulled must still show the `z` of the others.
    const showsZ = signal.direction && pieces.some(({ strong, weak }) => weak.length === 0 && strong[0]?.value.z);
    for (const piece of pieces) {
      const [[strong], [faint, other]] = [piece.strong, piece.weak];
      if (other && !pull) unsupported(other.at, 'two weak drivers on one net');
      const drive =
        strong && faint ? { ...strong, value: plain(filled(strong.value, faint.value.bits)) } : (strong ?? faint);
      if (showsZ) this.tristates.add(signal, drive);
      else this.#assign(net, drive);
    }
  }

  #suspect({ variable: { name } }: Net, layers: readonly (Drive | Join)[], { offset, width }: Run): void {
    for (const layer of layers) {
      this.suspects.push({
        at: layer.at,
        name,
        other: layers.find((each) => each !== layer)?.at,
        source: layer.kind === 'join' ? layer.link : layer.value,
        bits: maskOf([{ offset: offset - layer.offset, width }]),
      });
    }
  }
}

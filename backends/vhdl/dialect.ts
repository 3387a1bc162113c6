/** Describes VHDL to the lowering: its keywords, its identifiers and the expressions that it cannot nest. */
import { netBehind, uncast } from '../hdl/build.js';
import type { Dialect, Position } from '../hdl/dialect.js';
import type { Expression, Operation } from '../hdl/syntax.js';
import { helperNames } from './helpers.js';

/** The keywords of IEEE 1076-1993. */
const keywords93: ReadonlySet<string> = new Set(
  `abs access after alias all and architecture array assert attribute begin block body buffer bus case component
  configuration constant disconnect downto else elsif end entity exit file for function generate generic group guarded
  if impure in inertial inout is label library linkage literal loop map mod nand new next nor not null of on open or
  others out package port postponed procedure process pure range record register reject rem report return rol ror select
  severity shared signal sla sll sra srl subtype then to transport type unaffected units until use variable wait when
  while with xnor xor`.split(/\s+/),
);

/** The keywords of IEEE 1076-2008, with its PSL words, and the two that the 2019 edition adds. */
const keywords: ReadonlySet<string> = new Set([
  ...keywords93,
  ...`assume assume_guarantee context cover default fairness force inherit parameter private property protected release
  restrict restrict_guarantee sequence strong view vmode vprop vunit`.split(/\s+/),
]);

/** What the output takes from the standard packages. A signal of the same name would hide it. */
const borrowed =
  `boolean character error falling_edge false ieee integer natural numeric_std real resize rising_edge shift_left
  shift_right signed std std_logic std_logic_1164 std_logic_vector string to_integer to_signed to_unsigned to_x01 true
  unsigned work`.split(/\s+/);

const identifier = /^[A-Za-z](?:_?[A-Za-z0-9])*$/;

export function verbatim(name: string, clashes: boolean, forbidden = keywords): string | undefined {
  const lower = name.toLowerCase();
  if (!clashes && identifier.test(name) && !forbidden.has(lower) && !lower.startsWith('std_logic')) return name;
  return /^[!-~]+$/.test(name) ? `\\${name.replaceAll('\\', '\\\\')}\\` : undefined;
}

/** Bits can be selected only from a name. The low bits of anything are a `resize`. */
function operandToName({ op, operands: [first], offset }: Operation): Expression | undefined {
  const vector = uncast(first);
  if (vector.kind === 'net') return undefined;
  return op === 'part' || (op === 'slice' && offset > 0 && vector.kind !== 'word') ? vector : undefined;
}

function needsName(expression: Expression, position: Position): boolean {
  if (position === 'value') return false;
  if (position === 'connection' && expression.kind === 'constant') return false;
  const net = netBehind(position === 'connection' ? uncast(expression) : expression);
  // A bus is read through `to_x01`, which makes it an expression.
  return !net || net.driver === 'bus';
}

export const vhdlDialect: Dialect = {
  language: 'VHDL',
  names: { reserved: new Set([...keywords, ...borrowed, ...helperNames]), caseSensitive: false, identifier, verbatim },
  scheduling: 'delta',
  checksBounds: true,
  dividesByZero: true,
  wildcards: false,
  readsOutputs: true,
  openOutputs: true,
  operandToName,
  needsName,
};

/**
 * In VHDL-93, our own names avoid the keywords of later editions too. The names of a black box must not be escaped for
 * those keywords, because an escaped name is a different name.
 */
export const vhdl93Dialect: Dialect = {
  ...vhdlDialect,
  names: { ...vhdlDialect.names, verbatim: (name, clashes) => verbatim(name, clashes, keywords93) },
  readsOutputs: false,
};

/** Helper functions for operations that have no VHDL operator. An architecture declares only those that it uses. */
import type { Writer } from '../hdl/writer.js';

/** A function's name and the type that it works on. */
type Helper = readonly [name: HelperName, type: string];

function division(name: string, symbol: string): (type: string) => string[] {
  return (type) => [
    `function ${name}(dividend, divisor : ${type}) return ${type} is`,
    'begin',
    '  if divisor = 0 then',
    `    return to_${type}(0, dividend'length);`,
    '  end if;',
    `  return dividend ${symbol} divisor;`,
  ];
}

function reduction(name: string, symbol: string, start: string): () => string[] {
  return () => [
    `function ${name}(operand : unsigned) return std_logic is`,
    `  variable so_far : std_logic := '${start}';`,
    'begin',
    "  for position in operand'range loop",
    `    so_far := so_far ${symbol} operand(position);`,
    '  end loop;',
    '  return so_far;',
  ];
}

const definitions = {
  to_std_logic: () => [
    'function to_std_logic(holds : boolean) return std_logic is',
    'begin',
    '  if holds then',
    "    return '1';",
    '  end if;',
    "  return '0';",
  ],
  lowest_bit: (type) => [
    `function lowest_bit(operand : ${type}) return std_logic is`,
    'begin',
    "  return operand(operand'right);",
  ],
  choose: (type) => [
    `function choose(holds : boolean; if_true, if_false : ${type}) return ${type} is`,
    'begin',
    '  if holds then',
    '    return if_true;',
    '  end if;',
    '  return if_false;',
  ],
  repeated: () => [
    'function repeated(operand : unsigned; times : natural) return unsigned is',
    "  variable copies : unsigned(times * operand'length - 1 downto 0);",
    'begin',
    '  for position in 0 to times - 1 loop',
    "    copies((position + 1) * operand'length - 1 downto position * operand'length) := operand;",
    '  end loop;',
    '  return copies;',
  ],
  div_or_zero: division('div_or_zero', '/'),
  rem_or_zero: division('rem_or_zero', 'rem'),
  and_reduce: reduction('and_reduce', 'and', '1'),
  or_reduce: reduction('or_reduce', 'or', '0'),
  xor_reduce: reduction('xor_reduce', 'xor', '0'),
} satisfies Record<string, (type: string) => string[]>;

type HelperName = keyof typeof definitions;

export const helperNames: readonly string[] = Object.keys(definitions);

/** The helpers that one architecture has called for. */
export class Helpers {
  readonly #used = new Map<string, Helper>();

  /** The text of a call. */
  call(name: HelperName, type: string, ...operands: readonly string[]): string {
    this.#used.set(`${name} ${type}`, [name, type]);
    return `${name}(${operands.join(', ')})`;
  }

  print(out: Writer): void {
    for (const [, [name, type]] of [...this.#used].sort(([left], [right]) => (left < right ? -1 : 1))) {
      out.gap();
      for (const line of definitions[name](type)) out.line(line);
      out.line('end function;');
    }
    out.gap();
  }
}

/** Writes the VHDL test bench that GHDL runs. */
import { fieldWidth, type Placed, sampleWidth, wordWidth } from './stimulus.js';

function bitsOf(vector: string, low: number, width: number): string {
  return width === 1 ? `${vector}(${low})` : `${vector}(${low + width - 1} downto ${low})`;
}

function harness({ job, top }: Placed, index: number): { signals: string[]; statements: string[]; run: string } {
  const word = `word${index}`;
  const seen = `seen${index}`;
  const statements = [`-- ${job.stem}`];
  const actuals: string[] = [];
  let wordAt = wordWidth(job) - 1;
  let seenAt = sampleWidth(job);
  for (const port of job.netlist.ports.filter(({ width }) => width > 0)) {
    const { direction, width } = port;
    if (direction !== 'output') wordAt -= fieldWidth(port);
    if (direction !== 'input') seenAt -= width;
    actuals.push(direction === 'input' ? bitsOf(word, wordAt, width) : bitsOf(seen, seenAt, width));
    for (let bit = 0; direction === 'inout' && bit < width; bit++) {
      const value = `${word}(${wordAt + bit})`;
      const enable = `${word}(${wordAt + width + bit})`;
      statements.push(`${seen}(${seenAt + bit}) <= ${value} when ${enable} = '1' else 'Z';`);
    }
  }
  statements.push(
    `design${index} : entity work.${top}${actuals.length > 0 ? ` port map (${actuals.join(', ')})` : ''};`,
  );
  const signals = [
    `signal ${word} : std_logic_vector(${wordWidth(job) - 1} downto 0) := (others => '0');`,
    `signal ${seen} : std_logic_vector(${sampleWidth(job) - 1} downto 0);`,
  ];
  return { signals, statements, run: `play("${job.stem}.txt", ${word}, ${seen});` };
}

/** The entity `rtlc_bench`, which plays the jobs one after the other and writes `results.txt`. It is VHDL-93 too. */
export function vhdlBench(placed: readonly Placed[]): string {
  const harnesses = placed.map(harness);
  return `library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity rtlc_bench is
end entity;

architecture bench of rtlc_bench is
  ${harnesses.flatMap(({ signals }) => signals).join('\n  ')}
begin
  ${harnesses.flatMap(({ statements }) => statements).join('\n  ')}

  process
    file results : text open write_mode is "results.txt";
    -- A weak level counts as its value, as it does in Verilog.
    constant digits : string(1 to 9) := "xx01zx01x";

    procedure play(name : string; signal word : out std_logic_vector; signal seen : in std_logic_vector) is
      file stimulus : text open read_mode is name;
      variable given, sample : line;
      variable shown : string(1 to seen'length);
    begin
      while not endfile(stimulus) loop
        readline(stimulus, given);
        for i in word'range loop
          case given(word'length - i) is
            when '0' => word(i) <= '0';
            when '1' => word(i) <= '1';
            when others => word(i) <= 'X';
          end case;
        end loop;
        wait for 1 ns;
        if given(1) = '1' then
          for i in seen'range loop
            shown(seen'length - i) := digits(std_logic'pos(seen(i)) + 1);
          end loop;
          write(sample, shown);
          writeline(results, sample);
        end if;
      end loop;
    end procedure;
  begin
    wait for 1 ns;
    ${harnesses.map(({ run }) => run).join('\n    ')}
    file_close(results);
    wait;
  end process;
end architecture;
`;
}

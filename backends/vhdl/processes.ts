/** Prints processes, conditional assignments and assertions as VHDL. */
import { asOperation, forEachLeaf, forEachStep, readsOf, uncast } from '../hdl/build.js';
import type { RaceFreeProcess, Rollback } from '../hdl/races/syntax.js';
import type {
  Arm,
  ClockedBlock,
  Constant,
  Expression,
  HdlAssertion,
  HdlProcess,
  Net,
  Selection,
  Step,
  Store,
  Trigger,
} from '../hdl/syntax.js';
import type { Writer } from '../hdl/writer.js';
import type { VhdlExpressions } from './expressions.js';
import { bitString, type Form, formOf, innerForm, stringLiteral, subtype, uniformBit } from './literals.js';

/** The signals that some steps read. A memory that is never written is a constant, and so not among them. */
function signalsReadBy(body: readonly Step[], variables: ReadonlySet<Net>): string[] {
  const names: string[] = [];
  const add = (leaf: Store['target']): void => {
    if (leaf.kind === 'net' && !variables.has(leaf.net)) names.push(leaf.net.name);
    if (leaf.kind === 'word' && !leaf.memory.readOnly) names.push(leaf.memory.name);
  };
  forEachStep(body, (step) => {
    for (const expression of readsOf(step)) forEachLeaf(expression, add);
  });
  return names;
}

export class ProcessPrinter {
  /** The variables of the process that is being printed. */
  #variables: ReadonlySet<Net> = new Set();

  constructor(
    readonly out: Writer,
    readonly spell: VhdlExpressions,
    readonly vhdl93: boolean,
  ) {}

  /** The right side of a concurrent assignment. Unlike a function, `when` evaluates only the value that it picks. */
  conditionalValue(value: Expression, form: Form): string {
    const { spell } = this;
    if (spell.isTest(value)) return `'1' when ${spell.condition(value)} else '0'`;
    const mux = asOperation(uncast(value), 'mux');
    if (!mux) return spell.sized(value, form);
    const [condition, whenOne, whenZero] = mux.operands;
    return `${spell.sized(whenOne, form)} when ${spell.condition(condition)} else ${this.conditionalValue(whenZero, form)}`;
  }

  process(process: RaceFreeProcess): void {
    const { out } = this;
    this.#variables = new Set(process.variables);
    const sensitivity = [...new Set(this.#sensitivity(process))].join(', ');
    out.comment('--', process.comment);
    out.code(`${process.name} : process${sensitivity && ` (${sensitivity})`}`);
    out.indented(() => this.#declarations(process));
    out.line('begin');
    out.indented(() => {
      if (process.rollback) this.#rollback(process.rollback);
      if (process.kind === 'clocked') for (const block of process.blocks) this.#clocked(block);
      else this.#steps(process.body);
      if (!sensitivity) out.line('wait;');
    });
    out.line('end process;');
  }

  #declarations({ variables = [], rollback }: RaceFreeProcess): void {
    const { out } = this;
    const declare = (name: string, net: Net): void =>
      out.line(`variable ${name} : ${subtype(formOf(net), net.type.width)};`);
    for (const variable of variables) {
      out.comment('--', variable.comment);
      declare(variable.name, variable);
    }
    if (!rollback) return;
    this.#forSimulation(() => {
      out.line(`variable ${rollback.timeName} : std.standard.time := std.standard.time'low;`);
      for (const { name, latch } of rollback.snapshots) declare(name, latch);
    });
  }

  /** `now` and `time` are spelled in full, since a signal may have either name. VHDL-93 can read only the driver of a port. */
  #rollback({ snapshots, timeName }: Rollback): void {
    const { out } = this;
    this.#forSimulation(() => {
      out.line('-- A glitch of the enable must not change the latch, so start from its value before this instant.');
      out.line(`if ${timeName} /= std.standard.now then`);
      out.indented(() => {
        out.line(`${timeName} := std.standard.now;`);
        for (const { name, latch } of snapshots) out.line(`${name} := ${latch.name}'driving_value;`);
      });
      out.line('end if;');
      for (const { name, latch } of snapshots) out.line(`${latch.name} <= ${name};`);
    });
  }

  #forSimulation(write: () => void): void {
    this.out.line('-- pragma translate_off');
    write();
    this.out.line('-- pragma translate_on');
  }

  /** Without a clock it is postponed, so that it sees settled values only. */
  assertion({ condition, clock, message }: HdlAssertion): void {
    const holds = `${this.spell.name(condition).text} /= '0'`;
    const test = clock ? `assert not ${this.#edge(clock)} or ${holds}` : `postponed assert ${holds}`;
    this.out.line(`${test} report ${stringLiteral(message)} severity error;`);
  }

  #sensitivity(process: HdlProcess): string[] {
    if (process.kind !== 'clocked') return this.vhdl93 ? signalsReadBy(process.body, this.#variables) : ['all'];
    const triggers = process.blocks.flatMap(({ clock, resets }) => [clock, ...resets.map(({ trigger }) => trigger)]);
    return triggers.map(({ signal }) => this.spell.name(signal).text);
  }

  #edge({ signal, edge }: Trigger): string {
    return `${edge}_edge(${this.spell.name(signal).text})`;
  }

  #clocked({ clock, resets, body }: ClockedBlock): void {
    const levels = resets.map(({ trigger: { signal, edge }, body }) => {
      return [`${this.spell.value(signal, 'std_logic')} = '${edge === 'rising' ? 1 : 0}'`, body] as const;
    });
    this.#chain([...levels, [this.#edge(clock), body]], []);
  }

  #chain(arms: readonly (readonly [string, readonly Step[]])[], otherwise: readonly Step[]): void {
    const { out } = this;
    for (const [index, [condition, body]] of arms.entries()) {
      out.code(`${index === 0 ? 'if' : 'elsif'} ${condition} then`);
      out.indented(() => this.#steps(body));
    }
    if (otherwise.length > 0) {
      out.line('else');
      out.indented(() => this.#steps(otherwise));
    }
    out.line('end if;');
  }

  #steps(body: readonly Step[]): void {
    if (body.length === 0) this.out.line('null;');
    for (const step of body) {
      if (step.kind === 'store') this.out.code(this.#store(step));
      else if (step.kind === 'case') this.#case(step);
      else {
        const arms = step.arms.map(({ condition, body }: Arm) => [this.spell.condition(condition), body] as const);
        this.#chain(arms, step.otherwise);
      }
    }
  }

  #store({ target, offset, index, value }: Store): string {
    const { text, form } = this.spell.bitsOf(target, offset, value.type.width, index);
    const operator = target.kind === 'net' && this.#variables.has(target.net) ? ':=' : '<=';
    return `${text} ${operator} ${this.spell.sized(value, form)};`;
  }

  #case({ subject, cases, otherwise, otherwiseLabels }: Selection): void {
    const { out } = this;
    const { text, form } = this.spell.name(subject);
    const label = ({ type, bits, symbol }: Constant): string =>
      symbol && form === innerForm(type)
        ? symbol.name
        : form === 'std_logic'
          ? `${uniformBit(bits, 1)}`
          : bitString(bits, type.width);
    const item = (labels: string, body: readonly Step[], remark = ''): void => {
      const only =
        body.length === 0 ? 'null;' : body.length === 1 && body[0].kind === 'store' ? this.#store(body[0]) : undefined;
      const line = only && `when ${labels} => ${only}${remark}`;
      if (line && out.fits(line)) out.line(line);
      else {
        out.code(`when ${labels} =>${remark}`);
        out.indented(() => this.#steps(body));
      }
    };
    out.line(`case ${text} is`);
    out.indented(() => {
      const remark = (head: string, names: readonly string[]): string =>
        names.length > 0 && out.fits(`when ${head} => -- ${names.join(', ')}`) ? ` -- ${names.join(', ')}` : '';
      for (const { labels, body } of cases) {
        // A port has another type than the named constants, so their names can only follow as a comment.
        const unshown = labels.flatMap(({ type, symbol }) => (symbol && form !== innerForm(type) ? [symbol.name] : []));
        const head = labels.map(label).join(' | ');
        item(head, body, remark(head, unshown));
      }
      const last = otherwiseLabels.length === 1 ? [otherwiseLabels[0].symbol?.name ?? label(otherwiseLabels[0])] : [];
      item('others', otherwise, remark('others', last));
    });
    out.line('end case;');
  }
}

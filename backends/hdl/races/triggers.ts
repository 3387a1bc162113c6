/**
 * Keeps glitches off triggers, which are clocks and asynchronous resets. A glitch on a trigger acts as an edge.
 *
 * Each trigger is traced back through wiring and ports. The logic that makes it is then rewritten to be atomic, so that
 * a simulator evaluates all of it in one event. In VHDL it becomes one process. In Verilog it becomes one function,
 * because a simulator takes a separate event for each operator of a continuous assignment.
 */
import { bitType } from '../../../ir/core/types.js';
import { asOperation, both, inverse, netBehind, netValue, operandsIn, plainNet, uncast } from '../build.js';
import type { ClockedBlock, Continuous, Expression, HdlModule, HdlProcess, Net, Trigger } from '../syntax.js';
import { wiredTo } from '../wiring.js';
import { type Cone, readsMemory } from './cones.js';
import type { RaceContext } from './context.js';
import { expressionsIn, netsIn } from './reads.js';

/** The logic of one trigger has at most this many steps, which bounds the work for many triggers on one cone. */
const largestCone = 2000;

/** What a bit is used for. */
interface Use {
  readonly role: 'clock' | 'reset';
  /**
   * The level at which a reset is active. A glitch away from that level is harmless. If this field is missing, every
   * glitch does harm.
   */
  readonly active?: 'high' | 'low';
}

/** Where an expression stands: in an assignment, or else as a connection that would be given a net of this name. */
type Site = { readonly module: HdlModule } & (
  | { readonly assignment: Continuous }
  | { readonly connection: Expression; readonly name: string }
);

function inverted(use: Use): Use {
  return use.active ? { ...use, active: use.active === 'high' ? 'low' : 'high' } : use;
}

function isAtom(expression: Expression): boolean {
  return operandsIn(uncast(expression)).length === 0;
}

/** Whether an expression is one `and` or `or` of two bits, either of which may be inverted. */
function isClockGate(expression: Expression): boolean {
  const gate = uncast(expression);
  if (gate.kind !== 'operation' || gate.type.width > 1 || (gate.op !== 'and' && gate.op !== 'or')) return false;
  return gate.operands.every((each) => netBehind(asOperation(each, 'not')?.operands[0] ?? each));
}

/** Whether a Verilog simulator evaluates an expression in one event: it is one gate, or one operator on one net. */
function isOneOperator(expression: Expression): boolean {
  const operation = uncast(expression);
  if (operation.kind !== 'operation' || !operation.operands.every(isAtom)) return false;
  const nets = operation.operands.filter(({ kind }) => kind !== 'constant');
  return nets.length === 1 || operation.op === 'and' || operation.op === 'or';
}

export class Triggers {
  readonly #context: RaceContext;
  readonly #pending: (readonly [Net, number, Use])[] = [];
  readonly #seen = new Map<Net, Set<string>>();
  /**
   * The leaves of each expression and process that is now atomic, or `undefined` for one that cannot be made atomic.
   */
  readonly #leaves = new Map<Expression | HdlProcess, readonly Net[] | undefined>();
  readonly #rewritten = new Set<Continuous | Expression>();

  constructor(context: RaceContext) {
    this.#context = context;
  }

  guard(module: HdlModule): void {
    const guardTrigger = ({ signal }: Trigger, use: Use): void =>
      this.#trace(signal, 0, use, { module, connection: signal, name: use.role });
    for (const { clock } of module.assertions) if (clock) guardTrigger(clock, { role: 'clock' });
    for (const process of module.processes) {
      for (const { clock, resets } of process.kind === 'clocked' ? process.blocks : []) {
        guardTrigger(clock, { role: 'clock' });
        for (const { trigger } of resets) {
          // While a stronger reset is briefly released, a weaker one acts.
          const active = resets.length > 1 ? undefined : trigger.edge === 'rising' ? 'high' : 'low';
          guardTrigger(trigger, { role: 'reset', active });
        }
      }
      if (this.#context.dialect.scheduling === 'delta') this.#gateWeakerResets(module, process);
    }
    for (let next = this.#pending.pop(); next; next = this.#pending.pop()) this.#follow(...next);
  }

  /** If two resets are released together and the weaker comes a delta cycle later, it acts alone for that cycle. */
  #gateWeakerResets(module: HdlModule, original: HdlProcess): void {
    const { arrival, editorOf } = this.#context;
    const isSkewed = ({ resets }: ClockedBlock): boolean =>
      resets.length > 1 && netsIn(resets.slice(1).map(({ trigger }) => trigger.signal)).some(arrival.isLate);
    if (original.kind !== 'clocked' || !original.blocks.some(isSkewed)) return;
    const editor = editorOf(module);
    const process = editor.current(original);
    if (process.kind !== 'clocked') return;
    const blocks = process.blocks.map((block) => {
      const levels = block.resets.map(({ trigger: { signal, edge } }) =>
        edge === 'rising' ? signal : inverse(signal),
      );
      const resets = block.resets.map((reset, index) => {
        if (index === 0) return reset;
        const target = plainNet(editor.claim(`${netsIn([levels[index]])[0].name}_alone`), bitType, 'assignment');
        const value = levels.slice(0, index).map(inverse).reduce(both, levels[index]);
        const assignment = { target, value, readEarlier: false };
        editor.addNet(target);
        editor.addAssignment(assignment);
        this.#guardLogic(value, { module, assignment }, { role: 'reset' });
        return { ...reset, trigger: { signal: netValue(target), edge: 'rising' as const } };
      });
      return { ...block, resets };
    });
    editor.setProcess(original, { ...process, blocks });
  }

  #enqueue(net: Net, bit: number, use: Use): void {
    const seen = this.#seen.get(net) ?? new Set<string>();
    const key = `${bit} ${use.role} ${use.active}`;
    if (seen.has(key)) return;
    this.#seen.set(net, seen.add(key));
    this.#pending.push([net, bit, use]);
  }

  #follow(net: Net, bit: number, use: Use): void {
    const driver = this.#context.graph.driverOf(net);
    switch (driver.kind) {
      case 'assignment':
        this.#trace(driver.assignment.value, bit, use, driver);
        break;
      case 'process':
        this.#followProcess(net, use, driver.module, driver.process);
        break;
      case 'bus':
        for (const { offset, value, enable } of driver.drivers) {
          if (bit < offset || bit >= offset + value.type.width) continue;
          const { module } = driver;
          this.#trace(value, bit - offset, use, { module, connection: value, name: `${net.name}_value` });
          this.#trace(enable, 0, { role: use.role }, { module, connection: enable, name: `${net.name}_enable` });
        }
        break;
      case 'parents':
        for (const { module, expressions } of driver.connections) {
          const bitByBit = expressions.length > 1;
          const connection = expressions[bitByBit ? bit : 0];
          const at = bitByBit ? 0 : bit;
          if (connection) this.#trace(connection, at, use, { module, connection, name: net.name });
        }
        break;
      case 'child':
        this.#enqueue(driver.port, bit, use);
        break;
      case 'black box':
      case 'none':
        break;
    }
  }

  #trace(expression: Expression, bit: number, use: Use, site: Site): void {
    if (expression.kind === 'constant') return;
    if (expression.kind === 'net') {
      this.#enqueue(expression.net, bit, use);
      return;
    }
    const op = expression.kind === 'operation' ? expression.op : undefined;
    const source = expression.kind === 'operation' ? wiredTo(expression, bit) : undefined;
    if (source) this.#trace(source[0], source[1], use, site);
    else if (op === 'not') this.#trace(expression.operands[0], bit, inverted(use), site);
    else if ((op === 'or' && use.active === 'high') || (op === 'and' && use.active === 'low')) {
      // Each operand is a reset of its own, so the result is active only while one of them is.
      for (const operand of expression.operands) this.#trace(operand, bit, use, site);
    } else this.#guardLogic(expression, site, use);
  }

  #followProcess(net: Net, use: Use, module: HdlModule, process: HdlProcess): void {
    const { arrival, cones, editorOf, warn } = this.#context;
    if (process.kind === 'clocked') return;
    if (process.kind === 'latch') {
      // Each value that the process writes on its way shows on the output.
      if (arrival.latchInputs.get(process)?.some(arrival.isLate)) warn(module, net, use.role);
      return;
    }
    if (!this.#leaves.has(process)) {
      const cone = cones.of(netsIn(expressionsIn(process.body)), largestCone);
      this.#leaves.set(process, cone?.leaves);
      if (cone && cone.variables.size > 0) {
        const editor = editorOf(module);
        const body = [...cones.steps(cone), ...cones.reading(cone, process.body)];
        editor.setProcess(process, { ...process, body, variables: editor.adopt(cone) });
      }
    }
    this.#warnIfUnsafe(module, net, this.#leaves.get(process), use, false);
  }

  /** Makes `logic` atomic. It is all or part of the expression at a site. */
  #guardLogic(logic: Expression, site: Site, use: Use): void {
    const blocking = this.#context.dialect.scheduling === 'blocking';
    if (!this.#leaves.has(logic)) {
      const cone = this.#coneOf(logic);
      const atomic = cone?.variables.size === 0 && (!blocking || cone.leaves.length === 0 || isOneOperator(logic));
      this.#leaves.set(logic, cone && (atomic || this.#rewrite(site)) ? cone.leaves : undefined);
    }
    const subject = 'assignment' in site ? site.assignment.target : site;
    this.#warnIfUnsafe(site.module, subject, this.#leaves.get(logic), use, isClockGate(logic));
  }

  #coneOf(logic: Expression): Cone | undefined {
    const { cones, dialect } = this.#context;
    return dialect.scheduling === 'blocking' && readsMemory(logic) ? undefined : cones.of(netsIn([logic]), largestCone);
  }

  /** Moves all of the expression at a site into one process or function, once. Returns whether that can be done. */
  #rewrite(site: Site): boolean {
    const key = 'assignment' in site ? site.assignment : site.connection;
    const value = 'assignment' in site ? site.assignment.value : site.connection;
    if (this.#rewritten.has(key)) return true;
    const cone = this.#coneOf(value);
    if (!cone) return false;
    this.#rewritten.add(key);
    this.#gather(site, value, cone);
    return true;
  }

  /**
   * Warns if atomic logic can still glitch. It cannot if nothing that it reads is late, or if it reads a single bit
   * that has no glitch itself. Late bits are traced further.
   */
  #warnIfUnsafe(
    module: HdlModule,
    subject: { name: string },
    leaves: readonly Net[] | undefined,
    use: Use,
    gate: boolean,
  ): void {
    const { arrival, warn } = this.#context;
    const late = leaves?.filter(arrival.isLate);
    const bits = leaves?.every(({ type }) => type.width === 1) ? leaves.length : Number.POSITIVE_INFINITY;
    // The enable of a clock gate must never change together with the clock, so their order cannot matter.
    const harmless = bits === 1 || (gate && use.role === 'clock' && bits === 2);
    if (!late || (late.length > 0 && !harmless)) warn(module, subject, use.role);
    for (const net of late ?? []) {
      const driver = this.#context.graph.driverOf(net);
      // A gate's latch is open only while the clock masks it.
      const masked = gate && driver.kind === 'process' && driver.process.kind === 'latch';
      if (net.type.width === 1 && !masked) this.#enqueue(net, 0, { role: use.role });
    }
  }

  #gather(site: Site, value: Expression, cone: Cone): void {
    const { cones, dialect, editorOf } = this.#context;
    const editor = editorOf(site.module);
    const target =
      'assignment' in site ? site.assignment.target : plainNet(editor.claim(site.name), value.type, 'assignment');
    if ('assignment' in site) editor.removeAssignment(site.assignment);
    else {
      editor.addNet(target);
      editor.replaceConnection(value, netValue(target));
    }
    const variables = editor.adopt(cone);
    if (dialect.scheduling === 'delta') {
      const body = [...cones.steps(cone), ...cones.reading(cone, cones.assigning(target, value))];
      const name = editor.claim(`${target.name}_proc`);
      const process = { kind: 'combinational', name, comment: [], body, variables } as const;
      editor.setProcess(process);
      return;
    }
    const result = plainNet(editor.claim(`${target.name}_logic`), target.type, 'process');
    const formals = new Map(
      cone.leaves.map((net) => [net, plainNet(editor.claim(`${net.name}_in`), net.type, 'outside')]),
    );
    const formalOf = (net: Net): Net => formals.get(net) ?? net;
    const body = [...cones.steps(cone, formalOf), ...cones.reading(cone, cones.assigning(result, value), formalOf)];
    const inputs = [...formals].map(([actual, formal]) => ({ formal, actual }));
    editor.addFunction({ target, result, inputs, variables, body });
  }
}

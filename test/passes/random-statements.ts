/**
 * Random designs of nested, partial and dynamic assignments. The signals are in a list, and each depends only on
 * earlier ones or on registers. So the signals form no loop, although processes and instances may feed each other. No
 * bit is ever `x`.
 */
import { concat, constant, mux, RtlNetlist, sint, uint } from '../../index.js';
import { generator } from '../support/differential/random.js';

function statementsModule(name, below, depth, latches) {
  const m = new RtlNetlist(name);
  const pick = (choices) => choices[below(choices.length)];
  const clk = m.input('clk');
  const rst = m.input('rst');
  const domains = [{ clk }, { clk, syncRst: rst }, { clk, syncRst: rst }, { clk, asyncRst: rst }];
  const registers = [];
  /** What can be read, in order, and what to assign to where that is allowed. */
  const row = [];
  const literal = (type) =>
    constant(below(2 ** type.width), uint(type.width))[type.signed ? 'asSigned' : 'asUnsigned']();

  const leaf = (limit) => (registers.length > 0 && below(4) === 0 ? pick(registers) : row[below(limit)].value);
  const bits = (width, limit, size = 2) => {
    const inner = (innerWidth = width) => bits(innerWidth, limit, size - 1);
    const kind = size === 0 ? below(3) : below(9);
    if (kind === 0 && width > 1) return literal(uint(width));
    if (kind === 3) return inner().add(inner());
    if (kind === 4) return inner().xor(inner().not());
    if (kind === 5) return mux(inner(1), inner(), inner());
    if (kind === 6 && width > 1) return concat(inner(1), inner(width - 1));
    const source = leaf(limit).asUnsigned();
    return source.width > width ? source.part(below(source.width - width + 1), width) : source.resize(width);
  };
  const value = (type, limit) => (type.signed ? bits(type.width, limit).asSigned() : bits(type.width, limit));

  const declare = (type, port) => {
    const label = `s${row.length}`;
    const kind = below(8);
    const make = port ? m.output.bind(m) : m.sig.bind(m);
    const defVal = literal(type);
    const nopVal = value(type, row.length);
    if (kind < 3) {
      const register = make(label, type, { ...pick(domains), defVal, ...(below(4) === 0 && { nopVal }) });
      registers.push(register);
      return { value: below(5) === 0 ? register.next : register, target: register };
    }
    const wire = make(label, type, kind === 3 && latches ? { defVal } : { nopVal });
    return { value: wire, target: wire };
  };
  const addInput = () => row.push({ value: m.input(`s${row.length}`, uint(1 + below(6))) });
  const addInstance = () => {
    const child = statementsModule(`${name}_${row.length}`, below, depth - 1, latches);
    for (let copies = 1 + below(2); copies > 0; copies--) {
      const connections = { clk, rst };
      for (const port of child.ports.slice(2)) {
        if (port.direction === 'input') connections[port.name] = value(port.type, row.length);
        else {
          connections[port.name] = m.sig(`s${row.length}`, port.type);
          row.push({ value: connections[port.name] });
          if (below(2)) row.push(declare(uint(1 + below(3)), false));
        }
      }
      m.instance(`u${m.instances.length}`, child, connections);
    }
  };
  addInput();
  for (let count = 5 + below(6); count > 0; count--) {
    const kind = below(8);
    if (kind < 2) addInput();
    else if (kind === 2 && depth > 0) addInstance();
    else row.push(declare((below(5) ? uint : sint)(1 + below(9)), below(3) > 0));
  }
  row.push(declare(uint(8), true));

  const assign = (floor) => {
    const at = pick([...row.keys()].filter((each) => each >= floor && row[each].target));
    const { target } = row[at];
    const kind = below(8);
    const width = 1 + below(target.width);
    if (kind < 4) target.assign(value(target.type, at));
    else if (kind < 6) target.part(below(target.width - width + 1), width).assign(bits(width, at));
    else {
      const index = bits(1 + below(4), at, 0);
      if (!index.constant) target.part(below(3) ? index : concat(index, constant('0')), width).assign(bits(width, at));
    }
  };
  const conditions = [];
  const condition = (floor) => {
    const known = conditions.filter((each) => each.floor <= floor);
    if (known.length > 0 && below(3) > 0) return pick(known).signal;
    conditions.push({ floor, signal: below(30) ? bits(1, floor, 1) : constant(String(below(2))) });
    return conditions.at(-1).signal;
  };
  const statement = (outer, nesting) => {
    const floor = Math.max(outer, 1 + Math.min(below(row.length - 1), below(row.length - 1)));
    const body = () => {
      for (let count = pick([0, 1, 1, 2, 3]); count > 0; count--) statement(floor, nesting - 1);
    };
    const kind = nesting === 0 ? 0 : below(nesting === 3 ? 4 : 7);
    if (kind === 1 || kind === 2) {
      const chain = m.if(condition(floor), body);
      while (below(4) === 0) chain.elseIf(condition(floor), body);
      if (below(2)) chain.else(body);
    } else if (kind === 3) {
      const cases = m.switch(bits(2, floor, 0));
      const label = () => (below(4) ? below(4) : pick(['0?', '1?', '?0', '?1']));
      for (let count = below(6); count > 0; count--) cases.case(below(4) ? label() : [label(), label()], body);
      if (below(3) === 0) cases.default(body);
    } else assign(floor);
  };
  for (let count = 3 + below(8); count > 0; count--) statement(1, 3);
  return m;
}

export function randomStatements(seed, { latches = true } = {}) {
  return statementsModule(`statements${seed}`, generator(seed), seed % 3, latches);
}

function meshModule(name, below, depth) {
  const m = new RtlNetlist(name);
  const conditions = [m.input('c'), m.input('d'), m.input('e')];
  const row = [m.input('s0')];
  const earlier = () => row[Math.max(below(row.length), below(row.length))];
  const bodies = Array.from({ length: 3 }, () => []);
  // The ports of the instances take turns, so each instance feeds the others.
  const instances = Array.from({ length: depth > 0 ? 1 + below(2) : 0 }, (_, at) => {
    const child = meshModule(`${name}_${at}`, below, below(depth));
    return { child, open: child.ports.slice(3), connections: Object.fromEntries(conditions.map((c) => [c.name, c])) };
  });
  const declare = (options) => m[below(3) ? 'output' : 'sig'](`s${row.length}`, uint(1), options);
  for (let own = 6; own > 0 || instances.some(({ open }) => open.length > 0); ) {
    const { open, connections } = instances[below(instances.length + 1)] ?? {};
    const port = open?.shift();
    if (port?.direction === 'input') connections[port.name] = earlier();
    else if (port) {
      connections[port.name] = declare();
      row.push(connections[port.name]);
    } else if (!open && own-- > 0) {
      if (below(3) === 0) row.push(m.input(`s${row.length}`));
      else {
        const value = earlier();
        const wire = declare({ nopVal: 0 });
        bodies[below(bodies.length)].push(() => wire.assign(value));
        row.push(wire);
      }
    }
  }
  for (const body of bodies) m.if(conditions[below(3)], () => body.map((assign) => assign()));
  for (const { child, connections } of instances) m.instance(child.name, child, connections);
  return m;
}

/** A hierarchy of small combinational modules with no loop, which is full of cycles if each `if` is one process. */
export function mesh(seed) {
  return meshModule(`mesh${seed}`, generator(seed), 2);
}

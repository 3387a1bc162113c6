/** Prints expressions as VHDL. Each gets the VHDL type that suits it best, and a conversion where another is needed. */
import { typeOf } from '../../ir/core/types.js';
import { asOperation, uncast } from '../hdl/build.js';
import type { Constant, Expression, Operation } from '../hdl/syntax.js';
import { Helpers } from './helpers.js';
import { bitString, type Form, formOf, innerForm, numericForm, smallInteger, uniformBit } from './literals.js';

interface Spelled {
  readonly text: string;
  readonly form: Form;
  /** Higher binds tighter. */
  readonly rank: number;
  /** Whether only the context can tell its type, as for a literal or a concatenation. */
  readonly untyped?: boolean;
}

const ranks = { logic: 1, compare: 2, sum: 3, product: 4, not: 5, atom: 6 };

const atom = (text: string, form: Form): Spelled => ({ text, form, rank: ranks.atom });
const ranked = ({ text, rank }: Spelled, lowestRank: number): string => (rank < lowestRank ? `(${text})` : text);
const isVector = (form: Form): boolean => form !== 'std_logic' && form !== 'boolean';

function qualified(spelled: Spelled): Spelled {
  if (!spelled.untyped) return spelled;
  const aggregate = spelled.rank === ranks.atom && spelled.text.startsWith('(');
  return atom(`${spelled.form}'${aggregate ? spelled.text : `(${spelled.text})`}`, spelled.form);
}

/** Whether a value is best left a `std_logic_vector`: it is only the bits of such nets, moved or masked. */
function isPlainVector(outer: Expression): boolean {
  const expression = uncast(outer);
  if (expression.kind === 'net') return formOf(expression.net) === 'std_logic_vector';
  if (expression.kind !== 'operation') return expression.kind === 'constant' && !expression.symbol;
  if (expression.op === 'slice')
    return uncast(expression.operands[0]).kind === 'net' && isPlainVector(expression.operands[0]);
  return ['and', 'or', 'xor', 'not'].includes(expression.op) && expression.operands.every(isPlainVector);
}

export class VhdlExpressions {
  readonly helpers = new Helpers();

  /** An expression where the context fixes the type, as a target does. */
  value(expression: Expression, form: Form): string {
    return this.#as(expression, form).text;
  }

  /** As `value`, where the context fixes the width too. */
  sized(expression: Expression, form: Form): string {
    const { width } = expression.type;
    const bit = expression.kind === 'constant' && !expression.symbol && width > 4 && uniformBit(expression.bits, width);
    return bit ? `(others => ${bit})` : this.value(expression, form);
  }

  condition(expression: Expression): string {
    return this.value(expression, 'boolean');
  }

  /** Whether an expression is a `boolean` by nature. */
  isTest(outer: Expression): boolean {
    const expression = uncast(outer);
    if (expression.kind !== 'operation' || expression.type.width > 1) return false;
    const { op, operands } = expression;
    if (op === 'and' || op === 'or' || op === 'not') return operands.some((operand) => this.isTest(operand));
    return op === 'eq' || op === 'ne' || op === 'lt' || op === 'le';
  }

  integer(expression: Expression): string {
    if (expression.kind === 'constant' && !expression.bits.unknown) return String(expression.bits.value);
    return `to_integer(${this.#typed(expression, 'unsigned').text})`;
  }

  /** A net, a word, or bits of one, as a name. */
  name(outer: Expression): Spelled {
    const expression = uncast(outer);
    if (expression.kind === 'net') return atom(expression.net.name, formOf(expression.net));
    if (expression.kind === 'word') {
      return atom(`${expression.memory.name}(${this.integer(expression.operands[0])})`, innerForm(expression.type));
    }
    if (expression.kind === 'constant') throw new Error('a constant has no name');
    const [vector, index] = expression.operands;
    return this.bitsOf(vector, expression.offset, expression.type.width, index);
  }

  bitsOf(vector: Expression, offset: number, width: number, index?: Expression): Spelled {
    const whole = this.name(vector);
    if (width === vector.type.width) return whole;
    const low = index ? this.integer(index) : String(offset);
    if (width === 1) return atom(`${whole.text}(${low})`, 'std_logic');
    return atom(`${whole.text}(${index ? `${low} + ${width - 1}` : offset + width - 1} downto ${low})`, whole.form);
  }

  #as(expression: Expression, form: Form): Spelled {
    return this.#convert(this.#spell(expression, form), form);
  }

  /** An expression that shows its type without help from its context. */
  #typed(expression: Expression, form: Form): Spelled {
    return qualified(this.#as(expression, form));
  }

  #convert(spelled: Spelled, form: Form): Spelled {
    if (spelled.form === form) return spelled;
    const { text } = qualified(spelled);
    if (isVector(spelled.form) && isVector(form)) return atom(`${form}(${text})`, form);
    if (spelled.form !== 'std_logic') {
      const bit = this.helpers.call(spelled.form === 'boolean' ? 'to_std_logic' : 'lowest_bit', spelled.form, text);
      return this.#convert(atom(bit, 'std_logic'), form);
    }
    if (form === 'boolean')
      return { text: `${ranked(qualified(spelled), ranks.atom)} = '1'`, form, rank: ranks.compare };
    return { ...atom(`(0 => ${spelled.text})`, form), untyped: true };
  }

  /** `wanted` is a hint: it settles the form wherever several would do. */
  #spell(expression: Expression, wanted: Form): Spelled {
    if (expression.kind === 'constant') return this.#constant(expression, wanted);
    return expression.kind === 'operation' ? this.#operation(expression, wanted) : this.#read(expression);
  }

  /** A weak `'H'` or `'L'` on a bus must count as 1 or 0. */
  #read(expression: Expression): Spelled {
    const name = this.name(expression);
    const whole = uncast(expression.kind === 'operation' ? expression.operands[0] : expression);
    return whole.kind === 'net' && whole.net.driver === 'bus' ? atom(`to_x01(${name.text})`, name.form) : name;
  }

  #constant(expression: Constant, form: Form): Spelled {
    const { type, bits, symbol } = expression;
    if (symbol) return atom(symbol.name, innerForm(type));
    if (form === 'boolean') return atom(String(bits.value === 1n), form);
    const bit = uniformBit(bits, type.width);
    if (form === 'std_logic') return { ...atom(`${bit}`, form), untyped: true };
    const value =
      form === 'std_logic_vector' ? undefined : smallInteger(expression, typeOf(form === 'signed', type.width));
    const short = type.width <= 6 || (type.width <= 32 && type.width % 4 === 0);
    if (value !== undefined && !short) return atom(`to_${form}(${value}, ${type.width})`, form);
    if (bit && type.width > 32)
      return qualified({ ...atom(`(${type.width - 1} downto 0 => ${bit})`, form), untyped: true });
    return { ...atom(bitString(bits, type.width), form), untyped: true };
  }

  /** One side of an operator whose other side gives the type. `numeric_std` takes an integer there too. */
  #side(expression: Expression, form: Form, lowestRank: number, integers: boolean): string {
    const numeric = integers && (form === 'signed' || form === 'unsigned');
    const value = numeric ? smallInteger(expression, typeOf(form === 'signed', expression.type.width)) : undefined;
    if (value !== undefined) return value < 0n && lowestRank > ranks.compare ? `(${value})` : String(value);
    return ranked(
      expression.kind === 'constant' ? this.#as(expression, form) : this.#typed(expression, form),
      lowestRank,
    );
  }

  #infix([left, right]: readonly Expression[], symbol: string, form: Form, rank: number, integers = true): Spelled {
    const first =
      right.kind === 'constant' && left.kind === 'constant'
        ? this.#typed(left, form).text
        : this.#side(left, form, rank, integers);
    return { text: `${first} ${symbol} ${this.#side(right, form, rank + 1, integers)}`, form, rank };
  }

  #bitwiseForm(expression: Operation, wanted: Form): Form {
    if (expression.type.width === 1) return wanted === 'boolean' || this.isTest(expression) ? 'boolean' : 'std_logic';
    if (isPlainVector(expression)) return 'std_logic_vector';
    return wanted === 'signed' || wanted === 'unsigned' ? wanted : numericForm(expression.type);
  }

  /** VHDL allows a chain of one logical operator, and wants parentheses wherever two kinds meet. */
  #logic(expression: Operation, wanted: Form): Spelled {
    const form = this.#bitwiseForm(expression, wanted);
    const parts = expression.operands.map((operand) => {
      const chained = asOperation(uncast(operand), expression.op) !== undefined;
      return this.#side(operand, form, chained ? 0 : ranks.compare, false);
    });
    return { text: parts.join(` ${expression.op} `), form, rank: ranks.logic };
  }

  #not(expression: Operation, wanted: Form): Spelled {
    const form = this.#bitwiseForm(expression, wanted);
    const operand = qualified(this.#spell(expression.operands[0], form));
    if (form === 'boolean' && operand.form === 'std_logic') {
      return { text: `${ranked(operand, ranks.atom)} = '0'`, form, rank: ranks.compare };
    }
    return { text: `not ${ranked(qualified(this.#convert(operand, form)), ranks.atom)}`, form, rank: ranks.not };
  }

  #comparison({ op, operands: [left, right] }: Operation): Spelled {
    const equality = op === 'eq' || op === 'ne';
    const flipped = left.kind === 'constant' && right.kind !== 'constant';
    const symbol = op === 'eq' ? '=' : op === 'ne' ? '/=' : `${flipped ? '>' : '<'}${op === 'le' ? '=' : ''}`;
    let form: Form = numericForm(left.type);
    if (equality && left.type.width === 1) form = 'std_logic';
    else if (equality && left.type.width <= 32 && isPlainVector(left) && isPlainVector(right))
      form = 'std_logic_vector';
    const { text } = this.#infix(flipped ? [right, left] : [left, right], symbol, form, ranks.sum);
    return { text, form: 'boolean', rank: ranks.compare };
  }

  /** The low half of a product is the same for either sign, and an unsigned `resize` keeps just that. */
  #product({ type, operands }: Operation): Spelled {
    const narrow = operands.flatMap((operand) => asOperation(operand, 'extend')?.operands ?? []);
    if (narrow.length === 2 && narrow[0].type.width + narrow[1].type.width === type.width) {
      return this.#infix(narrow, '*', numericForm(type), ranks.product);
    }
    return atom(`resize(${this.#infix(operands, '*', 'unsigned', ranks.product).text}, ${type.width})`, 'unsigned');
  }

  #division({ op, type, operands }: Operation): Spelled {
    const form = numericForm(type);
    if ((smallInteger(operands[1]) ?? 0n) > 0n)
      return this.#infix(operands, op === 'div' ? '/' : 'rem', form, ranks.product);
    const sides = operands.map((operand) => this.#typed(operand, form).text);
    return atom(this.helpers.call(op === 'div' ? 'div_or_zero' : 'rem_or_zero', form, ...sides), form);
  }

  #concatenation({ operands }: Operation, wanted: Form): Spelled {
    const plain = operands.every((operand) => operand.type.width === 1 || isPlainVector(operand));
    const mixed = wanted === 'std_logic_vector' && !plain;
    const form = mixed || !isVector(wanted) ? 'unsigned' : wanted;
    const parts = operands.map((each) => this.#as(each, each.type.width === 1 ? 'std_logic' : form));
    // `&` ranks with `+`, so a sum inside it needs parentheses.
    return { text: parts.map((part) => ranked(part, ranks.product)).join(' & '), form, rank: ranks.sum, untyped: true };
  }

  #operation(expression: Operation, wanted: Form): Spelled {
    const { op, type, operands } = expression;
    const [first, second, third] = operands;
    const numeric = numericForm(type);
    switch (op) {
      case 'add':
      case 'sub':
        return this.#infix(operands, op === 'add' ? '+' : '-', numeric, ranks.sum);
      case 'mul':
        return this.#product(expression);
      case 'div':
      case 'rem':
        return this.#division(expression);
      case 'neg':
        return { text: `0 - ${ranked(this.#typed(first, numeric), ranks.product)}`, form: numeric, rank: ranks.sum };
      case 'and':
      case 'or':
      case 'xor':
        return this.#logic(expression, wanted);
      case 'not':
        return this.#not(expression, wanted);
      case 'shl':
      case 'shr': {
        const name = op === 'shl' ? 'shift_left' : 'shift_right';
        return atom(`${name}(${this.#typed(first, numeric).text}, ${this.integer(second)})`, numeric);
      }
      case 'eq':
      case 'ne':
      case 'lt':
      case 'le':
        return this.#comparison(expression);
      case 'reduceAnd':
      case 'reduceOr':
      case 'reduceXor': {
        const name = op === 'reduceAnd' ? 'and_reduce' : op === 'reduceOr' ? 'or_reduce' : 'xor_reduce';
        return atom(this.helpers.call(name, 'unsigned', this.#typed(first, 'unsigned').text), 'std_logic');
      }
      case 'mux': {
        const form = type.width > 1 && isVector(wanted) ? wanted : innerForm(type);
        const arms = [second, third].map((arm) => this.#typed(arm, form).text);
        return atom(this.helpers.call('choose', form, this.condition(first), ...arms), form);
      }
      case 'concat':
        return this.#concatenation(expression, wanted);
      case 'replicate': {
        const times = String(type.width / first.type.width);
        return atom(this.helpers.call('repeated', 'unsigned', this.#typed(first, 'unsigned').text, times), 'unsigned');
      }
      case 'slice':
      case 'part': {
        const { kind } = uncast(first);
        if (kind === 'net' || kind === 'word') return this.#read(expression);
        const vector = this.#typed(first, 'unsigned');
        return type.width === 1
          ? this.#convert(vector, 'std_logic')
          : atom(`resize(${vector.text}, ${type.width})`, 'unsigned');
      }
      case 'extend':
        return atom(`resize(${this.#typed(first, numeric).text}, ${type.width})`, numeric);
      case 'cast':
        return this.#spell(first, wanted);
    }
  }
}

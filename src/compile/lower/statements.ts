import { Span } from '../../containers/span.js';
import { Vector } from '../../containers/vector.js';
import type { Block, Node } from '../ir/ir.js';
import { apply, constant, isConstant } from '../ir/nodes.js';
import type { Expression, Loop, Statement } from '../syntax.js';
import { equal, toNumber } from './arithmetic.js';
import { newArray } from './cells.js';
import { type Context, type Exit, inScope } from './context.js';
import { assign, condition, update } from './expressions.js';
import { fail } from './host.js';
import { countedLoop } from './loops.js';
import { present, readMember, requireIterable } from './members.js';
import { bind, declare, refuseSyntax } from './patterns.js';
import { knownOf, number, optionsOf, type Single, stable, type Value } from './values.js';

type Of<Tag> = Extract<Statement, { 0: Tag }>;
type Labels = Exit['labels'];

function discard(context: Context, expression: Expression): void {
  if (!Array.isArray(expression)) return;
  const node = expression as Exclude<Expression, number | string | boolean | null>;
  if (node[0] === 'sequence') for (const each of node[1]) discard(context, each);
  else if (node[0] === 'assign') assign(context, node, false);
  else if (node[0] === 'update') update(context, node, false);
  else context.expression(node);
}

/** A test that is refused still lets the statements that it guards be checked. */
function testOf(context: Context, expression: Expression): Node {
  let test = apply('isTruthy', apply('lowWord', 0));
  context.attempt(() => (test = condition(context, expression)));
  return test;
}

function withExit({ frame }: Context, kind: Exit['kind'], labels: Labels, block: Block, lower: () => void): void {
  const outer = frame.exit;
  frame.exit = { outer, kind, labels, block };
  try {
    lower();
  } finally {
    frame.exit = outer;
  }
}

function loopBody(context: Context, labels: Labels, body: Statement, exit: Block): void {
  withExit(context, 'break', [null], exit, () =>
    context.builder.block((turn) =>
      withExit(context, 'continue', [null, ...labels], turn, () => context.statement(body)),
    ),
  );
}

/** The value of an expression that has no effect and never changes, such as `voices.length`. */
function constantOf(context: Context, expression: Expression): number | undefined {
  const isPlain = (each: unknown): boolean =>
    !Array.isArray(each) ||
    each[0] === 'variable' ||
    (each[0] === 'member' && isPlain(each[2]) && typeof each[3] === 'string');
  const { builder } = context;
  const { cellReads } = context;
  const list: never[] = [];
  let value: Value | undefined;
  if (isPlain(expression)) builder.at(list, () => (value = context.expression(expression)));
  // The loop may yet give a cell another value.
  return list.length === 0 && context.cellReads === cellReads && value?.kind === 'number' && isConstant(value.node)
    ? value.node.value
    : undefined;
}

function lowerLoop(context: Context, [, , labels, before, body, step, after, counter]: Loop): void {
  const { builder } = context;
  const count =
    counter && Number.isInteger(counter[1]) ? (constantOf(context, counter[2]) ?? Number.NaN) - counter[1] : Number.NaN;
  if (counter && count === (count | 0)) {
    return countedLoop(context, counter[1], constant(count), (index, exit) =>
      inScope(context, [counter[0]], () => {
        context.frame.scope.contents.set(counter[0], index);
        loopBody(context, labels, body, exit);
      }),
    );
  }
  builder.loop((loop) => {
    const leaveUnless = (test: Expression): void =>
      builder.if(apply('not', testOf(context, test)), () => builder.break(loop));
    leaveUnless(before);
    loopBody(context, labels, body, loop);
    builder.requireReachable();
    discard(context, step);
    leaveUnless(after);
  });
}

/** For `array.entries()`, the array. */
function enumerated(expression: Expression): Expression | undefined {
  if (!Array.isArray(expression) || expression[0] !== 'call') return undefined;
  const [, , callee, values] = expression;
  return callee?.[0] === 'member' && callee[3] === 'entries' && values.length === 0 ? callee[2] : undefined;
}

const isList = (option: Single): boolean =>
  [Vector, Span].some(
    ({ prototype }) => Reflect.get(Object(knownOf(option)), Symbol.iterator) === prototype[Symbol.iterator],
  );

function lowerForOf(context: Context, [, place, labels, variables, pattern, expression, body]: Of<'forOf'>): void {
  const { builder } = context;
  const given = stable(context, context.expression(enumerated(expression) ?? expression));
  context.frame.place = place;
  const array = present(context, given);
  const turn = (read: () => Value, exit: Block): void =>
    inScope(context, variables, () => {
      context.frame.place = place;
      if (variables.length > 0) declare(context, pattern, read);
      else bind(context, pattern, read(), false);
      loopBody(context, labels, body, exit);
    });
  const lengthNow = (): Node => toNumber(context, readMember(context, array, 'length'));
  if (enumerated(expression) === undefined && optionsOf(array).every(isList)) {
    const callOn = (holder: Value, name: string, value: Value): Value =>
      context.call(readMember(context, holder, name), [value], holder);
    // The body may change its length.
    return builder.count(constant(2 ** 31 - 1), (index, exit) => {
      builder.if(apply('atMost', lengthNow(), index), () => builder.break(exit));
      turn(
        () => callOn(readMember(context, array, 'view'), 'get', stable(context, callOn(array, 'at', number(index)))),
        exit,
      );
    });
  }
  requireIterable(context, array);
  countedLoop(context, 0, lengthNow(), (index, exit) => {
    const read = (): Value => readMember(context, array, index);
    turn(enumerated(expression) === undefined ? read : () => newArray(context, [index, read()]), exit);
  });
}

/** Each case follows a block that its test leaves, and so falls through to the next. */
function lowerSwitch(context: Context, [, , expression, cases]: Of<'switch'>): void {
  const { builder } = context;
  const value = stable(context, context.expression(expression));
  const starts: Block[] = [];
  const dispatch = (end: Block): void => {
    for (const [index, [, test]] of cases.entries()) {
      if (test !== undefined && builder.isReachable)
        builder.if(equal(context, value, context.expression(test)), () => builder.break(starts[index]));
    }
    builder.break(starts[cases.findIndex((each) => each.length === 1)] ?? end);
  };
  const upTo = (last: number, end: Block): void => {
    if (last < 0) return dispatch(end);
    builder.block((start) => {
      starts[last] = start;
      upTo(last - 1, end);
    });
    for (const statement of cases[last][0]) context.statement(statement);
  };
  builder.block((end) => withExit(context, 'break', [null], end, () => upTo(cases.length - 1, end)));
}

export function lowerStatement(context: Context, statement: Statement): void {
  const { builder, frame } = context;
  if (typeof statement[1] === 'number') frame.place = statement[1];
  switch (statement[0]) {
    case 'expression':
      return discard(context, statement[2]);
    case 'declare':
      return declare(context, statement[2], () => context.expression(statement[3]));
    case 'block':
      return inScope(context, statement[1], () => statement[2].forEach(context.statement));
    case 'if': {
      const [, , test, then, otherwise] = statement;
      return builder.if(
        testOf(context, test),
        () => context.statement(then),
        () => otherwise && context.statement(otherwise),
      );
    }
    case 'switch':
      return lowerSwitch(context, statement);
    case 'loop':
      return lowerLoop(context, statement);
    case 'forOf':
      return lowerForOf(context, statement);
    case 'labelled':
      return builder.block((block) =>
        withExit(context, 'break', [statement[1]], block, () => context.statement(statement[2])),
      );
    case 'break':
    case 'continue': {
      let exit = frame.exit as Exit;
      while (exit.kind !== statement[0] || !exit.labels.includes(statement[1])) exit = exit.outer as Exit;
      return builder.break(exit.block);
    }
    case 'return':
      return frame.return(context.expression(statement[2]));
    case 'throw':
      return fail(context, [context.expression(statement[2])], (error) => {
        throw error;
      });
    default:
      refuseSyntax(context, statement);
  }
}

// The usual ways to get an argument wrong. What kind an argument is follows from its right value, unless it is marked.
import { Arena, f32 } from 'flatarena';

class Marked {
  constructor(value, wrong) {
    this.value = value;
    this.wrong = wrong;
  }
}

const STRANGERS = [undefined, null, true, 7, 7n, '7', Symbol('wrong'), {}, [7], () => 7, f32, new Arena(8)];

export function rightValue(argument) {
  if (argument instanceof Marked) return argument.value;
  if (argument?.constructor !== Object || 'flatarena' in argument) return argument;
  return Object.fromEntries(Object.entries(argument).map(([name, member]) => [name, rightValue(member)]));
}

export function wrongValues(argument) {
  if (argument instanceof Marked) return argument.wrong;
  const isLike = (other) => other != null && Object.getPrototypeOf(other) === Object.getPrototypeOf(argument);
  const strangers = STRANGERS.filter((other) => !isLike(other));
  if (typeof argument === 'number') return [...strangers, Number.NaN, 0.5, Number.POSITIVE_INFINITY];
  if (argument.constructor !== Object || 'flatarena' in argument) return strangers;
  const withWrongMember = ([name, member]) =>
    wrongValues(member).map((wrong) => ({ ...rightValue(argument), [name]: wrong }));
  return [...strangers, ...Object.entries(argument).flatMap(withWrongMember)];
}

export const also = (argument, ...wrong) => new Marked(rightValue(argument), [...wrongValues(argument), ...wrong]);
export const allowing = (argument, isFine) =>
  new Marked(
    rightValue(argument),
    wrongValues(argument).filter((wrong) => !isFine(wrong)),
  );

export const optional = (argument) => allowing(argument, (wrong) => wrong == null);
export const anything = (value) => new Marked(value, []);
export const float = (value) => allowing(value, (wrong) => typeof wrong === 'number');
export const size = (value) => also(value, -1);
export const bounded = (value) => also(value, -1, 2 ** 31, 2 ** 32 + value, 2 ** 53);
/** A negative one counts as none. */
export const count = (value) => also(value, 2 ** 31, 2 ** 32 + value);
export const options = (members) =>
  allowing(also(members, { ...rightValue(members), misspelt: 1 }), (wrong) => wrong === undefined);
export const flag = () => optional(false);

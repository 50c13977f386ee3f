// The methods that give a string of a number, and a number of a constant string.
import { apply, constant, isConstant } from '../ir/nodes.js';
import { indexIn } from './arena-bounds.js';
import { toNumber } from './arithmetic.js';
import { each, either } from './choices.js';
import { built } from './host.js';
import { type Builtin, builtin, fromJavaScript, knownOf, number, UNDEFINED } from './values.js';

export const TO_TEXT: ReadonlyMap<unknown, Builtin> = /* @__PURE__ */ new Map(
  ['toFixed', 'toPrecision', 'toString'].map((name) => [
    name,
    builtin((context, values, self) =>
      built(context, [self, ...values], (number: number, ...rest) =>
        Reflect.get(Number.prototype, name).apply(number, rest),
      ),
    ),
  ]),
);

export const CHAR_CODE_AT: Builtin = /* @__PURE__ */ builtin((context, [at = UNDEFINED], self) => {
  const given = context.builder.keep(apply('trunc', toNumber(context, at)));
  return each(context, self, (option) => {
    const text = knownOf(option) as string;
    if (isConstant(given) || text === '') return fromJavaScript(text.charCodeAt(given.value));
    // NaN counts as 0.
    const [index, isInside] = indexIn(
      context,
      number(apply('select', apply('equal', given, given), given, 0)),
      text.length,
    );
    const codes = Array.from({ length: text.length }, (_, place) => constant(text.charCodeAt(place)));
    return either(
      context,
      isInside,
      () => number(context.builder.lookUp(index, codes)),
      () => fromJavaScript(Number.NaN),
    );
  });
});

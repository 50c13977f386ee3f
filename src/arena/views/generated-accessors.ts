// The number accessors that number-accessors.ts has no direct source for: in wrapped bytes, big-endian, coded or in
// arrays. They call nothing on their normal path, since the shorter they are, the more of them an engine inlines.

import { Copies, generateCopy } from '../../engine/codegen.js';
import { IS_JSC } from '../../engine/detect.js';
import { dataViewWords, numberSource } from '../../kernels/number-source.js';
import { Kind, type NumberSource } from '../../kernels/numbers.js';
import type { Type } from '../../types/type.js';
import type { LocatedAccessors } from './number-accessors.js';
import type { RawView } from './view.js';

type Accessors = LocatedAccessors<unknown>;
type Factory = (
  data: DataView,
  starts: Uint8Array,
  least: number,
  isInteger: typeof Number.isInteger,
  length: number,
  get: Accessors['get'],
  set: Accessors['set' | 'setAt'],
  helper: object | undefined,
) => Accessors;

function sourceOf({ read, test, write }: NumberSource, isElement: boolean): string {
  const tests = [
    'isInteger(p) && p >= least && p < starts.length',
    ...(isElement ? ['isInteger(i) && i >= 0 && i < length'] : []),
  ].join(' && ');
  const [place, set] = isElement ? ['p, i', 'setAt'] : ['p', 'set'];
  const isStorable = `typeof v === 'number'${test ? ` && ${test}` : ''}`;
  // With a pattern among these parameters, each use of one would test that it is initialised, and be longer.
  return `(data, starts, least, isInteger, length, get, ${set}, helper) => ({
    get: (${place}) => { if (${tests}) { ${read}; } throw get(${place}); },
    ${set}: (${place}, v) => { if (${tests} && ${isStorable}) return ${write}; throw ${set}(${place}, v); },
  })`;
}

/** Faster forms of `checked`, which they call to throw the error. `length` is given for the elements of an array. */
export function generatedAccessors(view: RawView, type: Type, checked: Accessors, length = 0): Accessors {
  const { arena, fieldOffset, memory, size, stride } = view;
  const most = arena._fastEnd - stride;
  if (type.kind === Kind.None || most < arena._start) return checked;
  const access = numberSource(type.kind, dataViewWords('data', length > 0 ? `p + i * ${type.stride}` : 'p'));
  const factory = generateCopy<Factory>(sourceOf(access, length > 0), IS_JSC ? Copies.PerView : Copies.One);
  if (factory === undefined) return checked;
  const data = new DataView(memory.buffer, memory.byteOffset + fieldOffset, most + size);
  // Its length is the number of valid offsets. It ends where the memory does, so it is empty once that shrinks at all.
  const starts = memory.bytes.subarray(-(most + 1));
  return factory(
    data,
    starts,
    arena._start,
    Number.isInteger,
    length,
    checked.get,
    length > 0 ? checked.setAt : checked.set,
    access.helper,
  );
}

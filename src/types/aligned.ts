import { requireAlignment } from '../support/checks.js';
import { digest } from '../support/digest.js';
import { invalid } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { alignUp } from './struct.js';
import { Family, requireType, type Type } from './type.js';

/**
 * `type` at a multiple of `align` bytes, as C's `alignas` on a member. Its size stays, so a smaller field may follow it
 * directly. In an array, a view or a container, its elements are a multiple of `align` apart. Allocates the type.
 * @throws `INVALID_ARGUMENT` unless `align` is a power of two, and at least the type's own
 * @example
 * const Light = struct({ at: aligned(Vec3, 16), range: f32 }); // as in WGSL: 16 bytes
 */
export function aligned<T extends Type>(type: T, align: number): T {
  requireType('aligned', 'the type', type);
  requireAlignment('aligned', align);
  if (align < type.align)
    throw invalid('aligned', 'align', `at least the ${type.align} of ${type.name} (packed lowers it)`, align);
  if (align === type.align) return type;
  const { natural } = type;
  const stride = alignUp(type.size, align);
  if (stride > MAX_CAPACITY) throw invalid('aligned', 'the size in bytes', `at most ${MAX_CAPACITY}`, stride);
  const fingerprint = stride === type.size ? natural.fingerprint : digest([Family.Padded, natural.fingerprint, stride]);
  const changes = {
    name: `aligned(${natural.name}, ${align})`,
    align,
    stride: stride | 0,
    fingerprint,
    unaligned: natural,
    scratch: undefined,
  };
  // The copy reads and writes as the type does, whichever class that is of.
  return Object.assign(Object.create(Object.getPrototypeOf(natural)), natural, changes);
}

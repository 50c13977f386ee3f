// A bit field shares its bytes with others. These move the bits of its layout's `mask`, and leave the rest.
import type { ElementLayout } from './memory.js';

/** As `copyForward`, for one bit field. */
export function copyBits(
  to: DataView,
  target: number,
  from: DataView,
  source: number,
  layout: Pick<ElementLayout, 'mask' | 'size'>,
): void {
  const { mask, size } = layout;
  // All is read first, since the two may overlap.
  let bits = 0;
  for (let index = 0; index < size; index++) bits |= from.getUint8(source + index) << (8 * index);
  for (let index = 0; index < size; index++) {
    const byte = to.getUint8(target + index);
    to.setUint8(target + index, byte ^ ((byte ^ (bits >> (8 * index))) & (mask >> (8 * index))));
  }
}

/** As `swapBytes`, for one bit field. */
export function swapBits(dataA: DataView, a: number, dataB: DataView, b: number, layout: ElementLayout): void {
  for (let index = 0; index < layout.size; index++) {
    const difference = (dataA.getUint8(a + index) ^ dataB.getUint8(b + index)) & (layout.mask >> (8 * index));
    dataA.setUint8(a + index, dataA.getUint8(a + index) ^ difference);
    dataB.setUint8(b + index, dataB.getUint8(b + index) ^ difference);
  }
}

// The `forEach` of the containers, and its one rule: the callback may add and remove any element. Each that was there
// at the start is visited once, unless it has been removed by its turn. One that was added may be visited or not.
import type { Identity } from '../arena/container-base/identity.js';
import type { LoopCopies } from '../engine/loop-copies.js';
import type { Visit } from '../kernels/visit.js';
import { requireFunction } from '../support/checks.js';
import type { Progress, Visits } from './visits.js';

/**
 * Visits the elements from position `from` on, which is 0 at first. It stops after a callback that may have released
 * the container or moved its elements, and returns where to go on. At the end it returns -1.
 */
type ElementLoop<Elements> = (elements: Elements, from: number, visit: Visit, progress: Progress) => number;

/**
 * `count` is about how many elements there are. Only a container whose elements can move gives `visits`, and gets a
 * `progress`.
 */
export function visitEach<Elements>(
  elements: Elements,
  identity: Identity,
  loops: LoopCopies<ElementLoop<Elements>>,
  count: number,
  visit: Visit,
  visits?: Visits,
): void {
  requireFunction('forEach', visit);
  const loop = loops.pick(visit, count);
  const progress = visits?.open(identity.tagged.offset, count) as Progress;
  try {
    for (let from = 0; from >= 0; ) {
      from = loop(elements, from, visit, progress);
      identity.live('forEach');
    }
  } finally {
    visits?.close();
  }
}

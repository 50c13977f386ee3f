// The library's state outside the arena that compiled code shares with JavaScript: the tag that each container
// expects, and the progress of each `forEach` that is under way. All of it is small integers and booleans.

import { Identity } from '../../arena/container-base/identity.js';
import { type Progress, Visits } from '../../containers/visits.js';
import { ArenaError } from '../../support/errors.js';
import { INT32 } from '../ir/ranges.js';
import type { Context } from '../lower/context.js';
import { OPERATION } from '../refusals.js';
import { BY_NAME } from '../setup/marked.js';
import type { Live } from '../setup/setup.js';
import type { Accessor } from '../syntax.js';

/** How many calls of a Vector's or a StringMap's `forEach` may be under way. */
export const MAX_VISITS = 6;

type Fields = Record<string, number | boolean>;

export function tooManyVisits(): ArenaError {
  const cause = `more than ${MAX_VISITS} calls of forEach on a Vector or a StringMap lie within each other`;
  return new ArenaError('UNSUPPORTED', `${OPERATION}: ${cause}; write some as loops over indexes`);
}

const TAG: Accessor = [
  BY_NAME[0],
  BY_NAME[1],
  undefined,
  (identities, numbers, places) => {
    for (let at = 0; at < identities.length; at++) {
      const identity = identities[at] as Identity;
      identity.live(OPERATION);
      numbers[places[at]] = identity.tag;
    }
    return true;
  },
];

/** The first holder is the `Visits`, for its depth. Mostly that is 0, and no progress need be moved. */
const PROGRESS: Accessor = [
  BY_NAME[0],
  BY_NAME[1],
  undefined,
  (holders, numbers, places, keys) => {
    const { depth } = holders[0] as Visits;
    if (depth > MAX_VISITS) throw tooManyVisits();
    numbers[places[0]] = depth;
    for (let at = 1; at < holders.length; at++) {
      const isOpen = depth > 0 && (holders[at] as Progress).depth < depth;
      numbers[places[at]] = isOpen ? Number((holders[at] as Fields)[keys[at] as string]) : 0;
    }
    return true;
  },
  (holders, numbers, places, keys) => {
    const depth = ((holders[0] as Visits).depth = numbers[places[0]] | 0);
    for (let at = 1; depth > 0 && at < holders.length; at++) {
      const fields = holders[at] as Fields;
      const key = keys[at] as string;
      const value = numbers[places[at]] | 0;
      if ((holders[at] as Progress).depth < depth) fields[key] = typeof fields[key] === 'boolean' ? value !== 0 : value;
    }
  },
];

function closeAfterError({ setup }: Context, visits: Visits): void {
  let depth = 0;
  setup.finalisers.push({
    begin: () => void (depth = visits.depth),
    unwind() {
      while (visits.depth > depth) visits.close();
    },
  });
}

export function liveField(context: Context, holder: object, key: string, name: string): Live {
  const isTag = holder instanceof Identity;
  if (holder instanceof Visits) closeAfterError(context, holder);
  const live = context.setup.live({ name, reader: isTag ? TAG : PROGRESS, holder, key }, INT32);
  return Object.assign(live, { takesBooleans: true, writer: isTag ? undefined : PROGRESS });
}

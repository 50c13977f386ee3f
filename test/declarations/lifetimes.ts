import { Arena, f32, f64, Heap, nthElement, PriorityQueue, StringMap, struct, u64 } from 'flatarena';

const Timer = struct({ time: f64, serial: u64 });
const arena = new Arena(1 << 16);
const timers = arena.view(Timer);
const other = arena.view(struct({ x: f32 })).alloc();

export const inferred = [
  new Heap(arena, 8),
  new StringMap(timers, { maxEntries: 1, maxBytes: 1 }),
  new PriorityQueue(timers.fields.serial, 1),
];

const queue: PriorityQueue<typeof Timer> = new PriorityQueue(timers.fields.time, 4);
queue.view.cursor().seek(queue.pushFrom(queue.push({ time: 1, serial: 1n })));
// @ts-expect-error
queue.push({ time: 1 });
// @ts-expect-error
queue.pushFrom(other);
// @ts-expect-error
new PriorityQueue(timers, 4);
const numbers: PriorityQueue = new PriorityQueue(arena.view(f32), 4);
numbers.push(1);

const sessions: StringMap<typeof Timer> = new StringMap(timers, { maxEntries: 1, maxBytes: 8 });
sessions.view.fields.time.set(sessions.ensure('a'), timers.get(nthElement(timers, sessions.oldest(), 0, 0)).time);
// @ts-expect-error
sessions.touch(other);

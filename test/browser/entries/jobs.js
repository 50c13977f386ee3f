import { f32, struct } from 'flatarena';

export const Point = struct({ x: f32, y: f32 });

export const jobs = (arena, args) => {
  const { x } = arena.view(Point).fields;
  return {
    point: (index) => ({ x: index, y: -index }),
    shift: (p) => x.set(p, x.get(p) + args[0]),
    fail() {
      throw new RangeError('on purpose');
    },
  };
};

// What an editor shows. The test hovers over each name that a comment points at, and reads each error.
import { Arena, array, bool, type Cursor, f32, fillN, forEachN, i32, struct, u8, u16, Vector } from 'flatarena';

const Vec3 = struct({ x: f32, y: f32, z: f32 });
const Body = struct({
  at: Vec3,
  speed: Vec3,
  mass: f32,
  hits: u16,
  team: u8,
  id: i32,
  alive: bool,
  spin: array(f32, 4),
});
const Light = struct({ colour: Vec3, range: f32 });
const arena = new Arena(1024);
const bodies = arena.view(Body);
const list: Vector<typeof Body> = new Vector(bodies, 4);
const /* hover */ first = bodies.alloc();

/* hover */ forEachN(bodies, first, 1, (/* hover */ p) => p);
/* hover */ fillN(bodies.fields.mass, first, 1, 0);
list./* hover */ extend(1);

const light: Cursor<typeof Light> = arena.view(Light).cursor();
light.seek(first);
arena.view(Light).get(first);
forEachN(arena.view(Light), first, 1, () => {});

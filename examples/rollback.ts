// A headless game as a rollback client runs it: guess the other player's input, learn the truth eight frames late,
// go back and replay. It ends on the same bytes as a client that knew every input in time.
import { Arena, f32, HashMap, i32, type Offset, Pool, ptr, struct, u32 } from 'flatarena';

const FRAMES = 600;
const DELAY = 8;
const Shot = struct({ x: f32, vx: f32, owner: i32 });
const World = struct({ random: u32, shots: ptr, scores: ptr });

function newGame(backend: 'auto' | 'js'): Arena {
  const arena = new Arena(1 << 17, { backend });
  arena.root = arena.view(World).alloc();
  arena.view(World).set(arena.root, {
    random: 2026,
    shots: new Pool(arena.view(Shot), 1000).offset,
    scores: new HashMap(arena.view(i32), 2, { seed: 1 }).offset,
  });
  return arena;
}

/** Everything that a frame changes lives in the arena, the random number generator included. */
function attachGame(arena: Arena) {
  const world = arena.view(World).cursor();
  world.seek(arena.root);
  const shots = Pool.attach(arena.view(Shot), world.shots);
  const scores = HashMap.attach(arena.view(i32), world.scores);
  const shot = shots.view.cursor();

  function fire(player: number): void {
    const handle = shots.tryAlloc();
    if (handle === 0) return;
    world.random = Math.imul(world.random, 1664525) + 1013904223;
    shot.seek(shots.offsetOf(handle));
    shot.vx = 0.5 + world.random / 2 ** 32;
    shot.owner = player;
  }

  function fly(p: Offset<typeof Shot>, handle: number): void {
    shot.seek(p);
    shot.x += shot.vx;
    if (shot.x < 100) return;
    scores.set(shot.owner, scores.get(shot.owner, 0) + 1);
    shots.free(handle);
  }

  return {
    step(isRemoteFiring: boolean): void {
      fire(0);
      if (isRemoteFiring) fire(1);
      shots.forEach(fly);
    },
    summary: () => `${shots.size} shots in flight, score ${scores.get(0, 0)} to ${scores.get(1, 0)}`,
  };
}

const remoteInput = (frame: number): boolean => frame % 50 < 20;

const reference = newGame('js');
const referenceGame = attachGame(reference);
for (let frame = 0; frame < FRAMES; frame++) referenceGame.step(remoteInput(frame));

const arena = newGame('auto');
const game = attachGame(arena);
const history = Array.from({ length: DELAY }, () => new Uint8Array(arena.snapshotSize));
let guess = false;
let rollbacks = 0;

function play(frame: number): void {
  arena.snapshot(history[frame % DELAY]);
  game.step(guess);
}

for (let now = 0; now < FRAMES + DELAY; now++) {
  const confirmed = now - DELAY;
  if (confirmed >= 0 && remoteInput(confirmed) !== guess) {
    guess = !guess;
    rollbacks++;
    arena.restore(history[confirmed % DELAY]);
    for (let frame = confirmed; frame < Math.min(now, FRAMES); frame++) play(frame);
  }
  if (now < FRAMES) play(now);
}

const isIdentical = Buffer.compare(arena.snapshot(), reference.snapshot()) === 0;
console.log(`never wrong (${reference.backend}): ${referenceGame.summary()}`);
console.log(`${rollbacks} rollbacks of ${DELAY} frames (${arena.backend}): ${game.summary()}`);
console.log(`the ${arena.snapshotSize} bytes are ${isIdentical ? 'identical' : 'DIFFERENT'}`);
process.exitCode = isIdentical ? 0 : 1;

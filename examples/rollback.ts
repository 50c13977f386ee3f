// A headless game as a rollback client runs it: guess the other player's input, learn the truth eight frames late,
// go back and replay. It ends on the same checksum as a client that knew every input in time.
import { Arena, f32, HashMap, i32, type Offset, Pool, struct, u32 } from 'flatarena';

const FRAMES = 600;
const DELAY = 8;
const LEVEL_SIZE = 1 << 20;
const Shot = struct({ x: f32, vx: f32, owner: i32 });
const World = struct({ random: u32 });

function createGame(backend: 'auto' | 'js') {
  const arena = new Arena(LEVEL_SIZE + (1 << 17), { backend });
  const walls = arena.typedArray(Uint8Array, LEVEL_SIZE).fill(1, 100);
  // All that a frame changes lives in a child, the random number generator included. Its snapshots leave the level out.
  const state = arena.child(1 << 16);
  const world = state.view(World).cursor();
  world.seek(state.view(World).alloc());
  world.random = 2026;
  const shots = new Pool(state.view(Shot), 1000);
  const scores = new HashMap(state.view(i32), 2, { seed: 1 });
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
    if (walls[Math.floor(shot.x)] === 0) return;
    scores.set(shot.owner, scores.get(shot.owner, 0) + 1);
    shots.free(handle);
  }

  return {
    state,
    step(isRemoteFiring: boolean): void {
      fire(0);
      if (isRemoteFiring) fire(1);
      shots.forEach(fly);
    },
    summary: () => `${shots.size} shots in flight, score ${scores.get(0, 0)} to ${scores.get(1, 0)}`,
  };
}

const remoteInput = (frame: number): boolean => frame % 50 < 20;

const reference = createGame('js');
for (let frame = 0; frame < FRAMES; frame++) reference.step(remoteInput(frame));

const game = createGame('auto');
const { state } = game;
const history = Array.from({ length: DELAY }, () => new Uint8Array(state.snapshotSize));
let guess = false;
let rollbacks = 0;

function play(frame: number): void {
  state.snapshot(history[frame % DELAY]);
  game.step(guess);
}

for (let now = 0; now < FRAMES + DELAY; now++) {
  const confirmed = now - DELAY;
  if (confirmed >= 0 && remoteInput(confirmed) !== guess) {
    guess = !guess;
    rollbacks++;
    state.restore(history[confirmed % DELAY]);
    for (let frame = confirmed; frame < Math.min(now, FRAMES); frame++) play(frame);
  }
  if (now < FRAMES) play(now);
}

const isIdentical = state.checksum() === reference.state.checksum();
console.log(`never wrong (${reference.state.backend}): ${reference.summary()}`);
console.log(`${rollbacks} rollbacks of ${DELAY} frames (${state.backend}): ${game.summary()}`);
console.log(`the checksums of ${state.used} bytes are ${isIdentical ? 'identical' : 'DIFFERENT'}`);
process.exitCode = isIdentical ? 0 : 1;

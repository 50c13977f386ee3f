// The shooter as a rollback client runs it: guess the other player's input, learn the truth eight frames late,
// go back and replay. It ends on the same checksum as a client that knew every input in time.
import { createShooter } from './shooter.js';

const FRAMES = 600;
const DELAY = 8;

const remoteInput = (frame: number): number => (frame % 50 < 20 ? 1 : 0);

const reference = createShooter({ backend: 'js' });
for (let frame = 0; frame < FRAMES; frame++) reference.step(remoteInput(frame));

const game = createShooter();
const { state } = game;
const history = Array.from({ length: DELAY }, () => new Uint8Array(state.snapshotSize));
let guess = 0;
let rollbacks = 0;

function play(frame: number): void {
  state.snapshot(history[frame % DELAY]);
  game.step(guess);
}

for (let now = 0; now < FRAMES + DELAY; now++) {
  const confirmed = now - DELAY;
  if (confirmed >= 0 && remoteInput(confirmed) !== guess) {
    guess = remoteInput(confirmed);
    rollbacks++;
    state.restore(history[confirmed % DELAY]);
    for (let frame = confirmed; frame < Math.min(now, FRAMES); frame++) play(frame);
  }
  if (now < FRAMES) play(now);
}

const isIdentical = state.checksum() === reference.state.checksum();
console.log(`never wrong (${reference.step.backend}): ${reference.summary()}`);
console.log(`${rollbacks} rollbacks of ${DELAY} frames (${game.step.backend}): ${game.summary()}`);
console.log(`the checksums of ${state.used} bytes are ${isIdentical ? 'identical' : 'DIFFERENT'}`);
process.exitCode = isIdentical ? 0 : 1;

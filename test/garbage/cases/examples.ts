import { Arena, allocString, strlen } from 'flatarena';
import { arenaEngine } from '../../../examples/game/arena-engine.js';
import { createRings, createSynth } from '../../../examples/synth/synth.js';
import { createMetrics } from '../../../examples/telemetry/metrics.js';

export function exampleCases(arena) {
  const engine = arenaEngine();
  const shared = new Arena(1 << 13, { shared: true });
  const { notes, levels } = createRings(shared);
  const render = createSynth(shared, notes.offset, levels.offset, 48_000);
  const [left, right, note] = [
    new Float32Array(128),
    new Float32Array(128),
    { hertz: 440.5, loudness: 0.25, pan: 0.3, seconds: 0.01 },
  ];
  const metrics = createMetrics(arena, 10);
  const body = allocString(arena, 'cpu 0.25\r\n\ngröße -1e3\ncpu 17');
  const request = arena.child(256);
  return {
    "the game's frame": () => engine.step(480, 430),
    "the synthesiser's block"() {
      notes.push(note);
      render(left, right);
      levels.release();
    },
    "the server's parsing"() {
      metrics.ingest(request, body, body + strlen(arena, body));
      request.reset();
    },
  };
}

// The synthesiser and the server as they are usually written. The game's version is part of its example.
// No literal here starts with the same key as a struct of the examples: sharing its shape would box its floats.
import { createServer, type Server } from 'node:http';
import { BLOCK, DECAY, MAX_VOICES, SILENCE } from '../../examples/synth/synth.js';

export interface Note {
  readonly hertz: number;
  readonly loudness: number;
  readonly pan: number;
}

/** Clips a channel, and returns its peak. */
export function limit(channel: Float32Array): number {
  let peak = 0;
  for (let index = 0; index < channel.length; index++) {
    channel[index] = Math.min(Math.max(channel[index], -1), 1);
    peak = Math.max(peak, Math.abs(channel[index]));
  }
  return peak;
}

export function plainSynth(
  notes: Note[],
  levels: { left: number; right: number; voices: number }[],
  sampleRate: number,
) {
  let voices: { phase: number; step: number; loudness: number; pan: number }[] = [];
  return (left: Float32Array, right: Float32Array): void => {
    for (const { hertz, loudness, pan } of notes.splice(0, MAX_VOICES - voices.length)) {
      voices.push({ step: (2 * Math.PI * hertz) / sampleRate, phase: 0, loudness, pan });
    }
    left.fill(0);
    right.fill(0);
    for (const voice of voices) {
      let { phase, step, loudness, pan } = voice;
      for (let index = 0; index < BLOCK; index++) {
        const sample = Math.sin(phase) * loudness;
        phase += step;
        loudness *= DECAY;
        left[index] += sample * (1 - pan);
        right[index] += sample * pan;
      }
      voice.phase = phase % (2 * Math.PI);
      voice.loudness = loudness;
    }
    voices = voices.filter((voice) => voice.loudness >= SILENCE);
    levels.push({ voices: voices.length, left: limit(left), right: limit(right) });
  };
}

export function plainMetrics() {
  const totals = new Map<string, { count: number; sum: number; min: number; max: number }>();
  return {
    totals,
    /** All or nothing, as the example is. Returns -1 for a malformed body. */
    ingest(body: Buffer): number {
      const samples: { name: string; value: number }[] = [];
      for (const line of body.toString().split('\n')) {
        const text = line.trim();
        if (text === '') continue;
        const space = text.indexOf(' ');
        const value = Number(text.slice(space + 1));
        if (space < 0 || !Number.isFinite(value)) return -1;
        samples.push({ name: text.slice(0, space), value });
      }
      for (const { name, value } of samples) {
        const entry = totals.get(name);
        if (entry === undefined) {
          totals.set(name, { sum: value, count: 1, min: value, max: value });
          continue;
        }
        entry.count++;
        entry.sum += value;
        entry.min = Math.min(entry.min, value);
        entry.max = Math.max(entry.max, value);
      }
      return samples.length;
    },
  };
}

export function serverOf(metrics: { ingest(body: Buffer): number }): Server {
  return createServer((request, response) => {
    const chunks: Buffer[] = [];
    request
      .on('data', (chunk) => chunks.push(chunk))
      .on('end', () => {
        const body = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
        const accepted = metrics.ingest(body);
        response
          .writeHead(accepted < 0 ? 400 : 200, { 'content-type': 'application/json' })
          .end(JSON.stringify({ accepted }));
        console.log(`${Date.now()} ${request.method} ${response.statusCode} ${body.length}`);
      });
  });
}

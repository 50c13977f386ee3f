import { Arena, type SharedArena } from 'flatarena';
import { createSynth } from './synth.js';

declare const sampleRate: number;
declare class AudioWorkletProcessor {}
declare function registerProcessor(name: string, processor: unknown): void;

export interface SynthOptions {
  readonly shared: SharedArena;
  readonly notesAt: number;
  readonly levelsAt: number;
}

class SynthProcessor extends AudioWorkletProcessor {
  private readonly render: ReturnType<typeof createSynth>;

  constructor({ processorOptions: { shared, notesAt, levelsAt } }: { processorOptions: SynthOptions }) {
    super();
    this.render = createSynth(Arena.attach(shared), notesAt, levelsAt, sampleRate);
  }

  process(_inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.render(outputs[0][0], outputs[0][1]);
    return true;
  }
}

registerProcessor('synth', SynthProcessor);

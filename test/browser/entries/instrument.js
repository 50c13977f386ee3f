// Plays sixteen notes through the example's worklet, and compares them with the same source, uncompiled, in the page.
import { Arena } from 'flatarena';
import { compileInstrument, createRings } from '../../../examples/synth/synth.js';

const [RATE, BLOCKS] = [48_000, 200];
const arena = new Arena(1 << 13, { shared: true });
const { levels, notes } = createRings(arena);
const plain = compileInstrument(RATE, { backend: 'js' });
for (let voice = 0; voice < 16; voice++) {
  notes.push({ hertz: 110 + 32 * voice, loudness: 0.125, pan: voice / 16, seconds: 0.25 });
  plain.play(110 + 32 * voice, 0.125, voice / 16, 0.25);
}

const context = new OfflineAudioContext(2, 128 * BLOCKS, RATE);
await context.audioWorklet.addModule('/synth-worklet.js');
const processorOptions = { shared: arena.share(), notesAt: notes.offset, levelsAt: levels.offset };
const node = new AudioWorkletNode(context, 'synth', { outputChannelCount: [2], processorOptions });
node.onprocessorerror = ({ message }) => reportError(new Error(message));
node.connect(context.destination);
const played = (await context.startRendering()).getChannelData(1);

let differences = 0;
for (let block = 0; block < BLOCKS; block++) {
  plain.render();
  differences += plain.right.samples.filter((sample, index) => sample !== played[128 * block + index]).length;
}
const { voices } = levels.view.get(levels.peek());
console.log(`result ${JSON.stringify({ differences, voices, isLoud: played.some((sample) => sample > 0.2) })}`);

// What compile must give on every host.
'use flatarena';

import { Arena } from 'flatarena';
import { compile } from 'flatarena/compile';
import { compileInstrument } from '../../examples/synth/synth.js';
import { compiledMaths } from '../compile/modules/maths.js';
import { checksum } from '../math/samples.js';
import { shooterChecksums } from './shooter.js';

function soundOf(backend) {
  const { left, play, render } = compileInstrument(48_000, { backend });
  return Array.from({ length: 300 }, (_, block) => {
    if (block % 9 === 0) play(100 + 7 * block, 0.3, block / 300, 0.05);
    return `${render()} ${left.samples}`;
  }).join();
}

export function checkCompiled() {
  const arena = new Arena(1 << 16);
  const { backend } = compile(arena, () => 0);
  if (backend === 'js') return { backend };
  return {
    backend,
    maths: checksum(compiledMaths(arena)),
    soundsAlike: soundOf('wasm') === soundOf('js'),
    shooter: shooterChecksums(),
  };
}

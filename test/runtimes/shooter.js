// It is set up at once, since workerd compiles WebAssembly only then.
import { createShooter } from '../../examples/shooter.js';
import { playToTheEnd } from '../helpers/shooter.js';

const game = createShooter({ backend: 'wasm' });

export const finish = () => JSON.stringify({ checksum: playToTheEnd(game), compiled: game.step.backend });

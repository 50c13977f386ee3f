import { createShooter } from '../../examples/shooter.js';

/** Of the state after 10,000 frames, on every host, compiled or not. */
export const SHOOTER_CHECKSUM = 191_987_546;

export function playToTheEnd({ state, step }) {
  for (let frame = 0; frame < 10_000; frame++) step(frame % 50 < 20 ? 1 : 0);
  return state.checksum();
}

export const shooterChecksums = () => ['wasm', 'js'].map((backend) => playToTheEnd(createShooter({ backend })));

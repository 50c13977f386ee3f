'use flatarena';

export enum Wave {
  Sine,
  Ramp,
}

export const enum Level {
  Half = 0.5,
  Double = 2,
}

export { findGarbage, type GarbageSite } from './find-garbage.js';
export { type GarbageOptions, measureGarbage } from './measure-garbage.js';

// The main entry, with the class of each container in place of the constant and the type that stand for it.
export { HashMap } from '../../src/containers/hash-map.js';
export { Pool } from '../../src/containers/pool.js';
export { Ring } from '../../src/containers/rings/ring.js';
export { Span } from '../../src/containers/span.js';
export { StringMap } from '../../src/containers/string-map.js';
export { Vector } from '../../src/containers/vector.js';
export * from '../../src/index.js';

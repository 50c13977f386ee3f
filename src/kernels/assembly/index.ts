// AssemblyScript. The kernels keep no data and no stack in memory, so they can run on anyone's, and they touch no
// byte outside the ranges they are given.

export * from './arithmetic';
export * from './checksum';
export * from './compare';
export * from './copy';
export * from './fill';
export { resultBits } from './floats';
export * from './pcm';
export * from './reductions';
export * from './scan';
export * from './search';

// The values of Kind in ../numbers.ts.
export const I32 = 5;
export const F32 = 7;

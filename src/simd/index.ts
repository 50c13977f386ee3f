export type { Choice, Expression, ExpressionOf, Mask } from './expression.js';
export { type Program, vectorize } from './vectorize.js';

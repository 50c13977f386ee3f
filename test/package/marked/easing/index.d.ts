export function square(x: number): number;

import flatarena from 'flatarena/plugin';

export const plugin = flatarena.vite({ include: ['gl-matrix', /easing/] });
// @ts-expect-error: the types are real, and not any.
console.log(plugin.name, flatarena.parcel);

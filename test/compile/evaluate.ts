import flatarena from 'flatarena/plugin';

/** The text of a module as the plugin leaves it. */
export function transformed(source, file = 'program.js') {
  return flatarena.rollup().transform.handler.call({}, source, file).code;
}

/** The function `setUp` that the text of a marked script declares. */
export function setUpOf(source) {
  return new Function(`'use strict';${transformed(source)}\nreturn setUp;`)();
}

// The source text by which generated code reads and writes a number.
import { codecOf, dataViewMethod, Kind, type NumberSource, type Words } from './numbers.js';

export function plus(offset: number): string {
  return offset === 0 ? '' : ` + ${offset}`;
}

/** Words in the DataView `data`, for a number that lies `start` bytes past `at`. */
export function dataViewWords(data: string, at: string, start = 0): Words {
  return (kind, offset) => {
    const call = `${dataViewMethod(kind)}(${at}${plus(start + offset)}`;
    const little = kind < Kind.BigEndian ? ', true' : '';
    return { get: `${data}.get${call}${little})`, set: (value) => `${data}.set${call}, ${value}${little})` };
  };
}

export function numberSource(kind: Kind, words: Words): NumberSource {
  const codec = codecOf(kind);
  if (codec !== undefined) return codec.source(words);
  const { get, set } = words(kind, 0);
  return { read: `return ${get}`, write: set('v') };
}

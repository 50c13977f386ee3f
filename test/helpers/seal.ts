/** A copy of a snapshot, with its checksum set as docs/snapshots.md defines it. */
export function seal(snapshot) {
  const padded = new Uint8Array(Math.ceil(snapshot.length / 4) * 4);
  padded.set(snapshot);
  const words = new Int32Array(padded.buffer).fill(0, 2, 3);
  const mix = (state, word) => {
    const product = Math.imul(state ^ word, 0x9e3779b1);
    return Math.imul(product ^ (product >>> 15), 0x85ebca6b);
  };
  const lanes = Array.from({ length: 32 }, (_, lane) => lane + 1);
  for (const [index, word] of words.subarray(16).entries()) lanes[index % 32] = mix(lanes[index % 32], word);
  words[2] = [...lanes, ...words.subarray(0, 16)].reduce(mix, 0);
  return padded.subarray(0, snapshot.length);
}

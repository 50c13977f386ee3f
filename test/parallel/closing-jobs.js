// Jobs that go on writing while they are being ended, for any host.

/** The words at the start of the arena. The caller clears and watches `WRITTEN` and the samples. */
export const [WRITTEN, ENDING, RELEASED, STALLS] = [0, 1, 2, 3];
const ENTERED = 4;
/** The values of `STALLS`: for how long a worker stays in the job factory. */
export const [A_WHILE, FOR_EVER] = [1, 2];
const FIRST = 64;
export const WORD_BYTES = 64;

export function partsOf({ buffer, capacity }) {
  return {
    words: new Int32Array(buffer, FIRST, WORD_BYTES / 4),
    samples: new Float64Array(buffer, FIRST + WORD_BYTES, (capacity - WORD_BYTES) / 8),
  };
}

export function jobs(arena) {
  const { words, samples } = partsOf(arena);
  const isSet = (word) => Atomics.load(words, word) !== 0;
  const write = () => Atomics.store(words, WRITTEN, 1);

  function writeUntil(isOver) {
    while (!isOver()) {
      write();
      Atomics.wait(words, RELEASED, 0, 1);
    }
  }

  function writeFor(ms) {
    const end = Date.now() + ms;
    writeUntil(() => Date.now() >= end);
  }

  // The caller is first. The next thread stays in here until after the third has failed.
  const arrival = isSet(STALLS) ? Atomics.add(words, ENTERED, 1) : 0;
  if (arrival === 2) throw new Error('on purpose');
  if (arrival === 1) {
    writeUntil(() => Atomics.load(words, ENTERED) === 3);
    if (words[STALLS] === FOR_EVER) writeUntil(() => isSet(RELEASED));
    writeFor(700);
  }

  return {
    write,
    linger() {
      writeUntil(() => isSet(ENDING));
      writeFor(700);
    },
    // Released only once the outcome is known, so that no thread outlives the test.
    endless() {
      while (!isSet(RELEASED)) write();
    },
    slow: () => writeFor(25),
    // No engine interrupts a built-in.
    sort() {
      write();
      samples.sort();
    },
    fill() {
      write();
      // It must not finish before the call has failed.
      while (!isSet(ENDING)) samples.fill(1);
      for (const end = Date.now() + 700; Date.now() < end; ) samples.fill(1);
    },
    // A worker gets to the rest of this only after it has stopped serving.
    async later() {
      await write();
      writeFor(700);
    },
  };
}

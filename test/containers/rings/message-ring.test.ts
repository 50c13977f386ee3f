import fc from 'fast-check';
import { Arena, allocString, fillN, MessageRing, NULL, readString, u8 } from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, errorOf, expectRefused, onEachBackend } from '../../helpers/arenas.js';

onEachBackend('MessageRing', (newArena) => {
  function setUp(capacity) {
    const arena = newArena(4096, { shared: true });
    const ring = new MessageRing(arena, capacity);
    const texts = () => {
      const all = [];
      expect(ring.drain((p, length) => all.push(readString(arena, p, length)))).toBe(all.length);
      return all;
    };
    return { arena, ring, texts };
  }

  test('behaves as a queue of claims, with several open at once', () => {
    const arena = newArena(4096, { shared: true });
    const step = fc.tuple(fc.constantFrom('claim', 'claim', 'commit', 'commit', 'abort', 'take', 'take'), fc.nat());
    check(
      fc.property(fc.integer({ min: 1, max: 30 }), fc.array(step, { maxLength: 200, size: 'max' }), (cells, steps) => {
        arena.reset();
        const ring = new MessageRing(arena, cells * 8);
        const consumer = MessageRing.attach(arena, ring.offset);
        let [queue, refused] = [[], 0];
        for (const [id, [name, pick]] of steps.entries()) {
          const open = queue.filter((claim) => claim.state === 'open');
          const claim = open[pick % open.length];
          if (name === 'claim') {
            const length = pick % (pick & 64 ? cells * 8 - 7 : Math.min(cells * 8 - 7, 20));
            const p = ring.claim(length);
            if (p === NULL) {
              refused++;
              expect(queue.length).toBeGreaterThan(0);
              continue;
            }
            expect(
              bytesOf(arena)
                .subarray(p, p + length)
                .some((byte) => byte !== 0),
            ).toBe(false);
            fillN(arena.view(u8), p, length, id + 1);
            queue.push({ p, length, byte: (id + 1) & 255, state: 'open' });
          } else if (name === 'take') {
            while (queue[0]?.state === 'abort') queue = queue.slice(1);
            const p = consumer.peek();
            expect(p).toBe(queue[0]?.state === 'commit' ? queue[0].p : NULL);
            if (p === NULL) continue;
            expect([...bytesOf(arena).subarray(p, p + consumer.lengthOf(p))]).toEqual(
              Array(queue[0].length).fill(queue[0].byte),
            );
            consumer.release();
            queue = queue.slice(1);
          } else if (claim !== undefined) {
            claim.length >>= pick & 1;
            ring[name](claim.p, claim.length);
            claim.state = name;
          }
        }
        expect(consumer.refused).toBe(refused);
      }),
      300,
    );
  });

  test('with 200 bytes left before the wrap and otherwise empty, 400 fit', () => {
    for (const capacity of [408, 512, 1024]) {
      const { ring, texts } = setUp(capacity);
      ring.writeText('x'.repeat(capacity - 208));
      texts();
      expect([ring.writeText('y'.repeat(400)), texts(), ring.writeText('z'), texts()]).toEqual([
        true,
        ['y'.repeat(400)],
        true,
        ['z'],
      ]);
    }
  });

  test('with 16 bytes free at each end, 24 are refused and unread data stays', () => {
    const { ring, texts } = setUp(128);
    ring.writeText('first');
    ring.writeText('x'.repeat(88));
    ring.release();
    expect([ring.claim(24), ring.refused, texts()]).toEqual([NULL, 1, ['x'.repeat(88)]]);
  });

  test('multi-byte text is whole at every place around the wrap, however it is written', () => {
    const { arena, ring, texts } = setUp(256);
    const far = newArena();
    for (let round = 0; round < 60; round++) {
      const text = `${'a'.repeat(round % 13)}é😀€`;
      const bytes = Uint8Array.of(
        9,
        ...Array(round % 13).fill(97),
        0xc3,
        0xa9,
        0xf0,
        0x9f,
        0x98,
        0x80,
        0xe2,
        0x82,
        0xac,
      );
      const source = round % 2 ? arena : far;
      const sent = [
        ring.writeText(text),
        ring.write(bytes, undefined, 1),
        ring.writeFrom(source, allocString(source, text), bytes.length - 1),
      ];
      expect([sent, texts()]).toEqual([
        [true, true, true],
        [text, text, text],
      ]);
    }
  });

  test('skipClaim gets the consumer past a producer that died, before or after it marked its claim', () => {
    for (const isMarked of [true, false]) {
      const { arena, ring, texts } = setUp(128);
      expect(ring.skipClaim()).toBe(false);
      ring.writeText('before');
      const p = ring.claim(30);
      if (isMarked) bytesOf(arena).fill(7, p, p + 30);
      else bytesOf(arena).fill(0, p - 8, p);
      ring.writeText('after');
      expect([ring.skipClaim(), texts(), texts(), ring.skipClaim(), texts()]).toEqual([
        false,
        ['before'],
        [],
        true,
        ['after'],
      ]);
      expectRefused(arena, 'STALE_HANDLE', () => ring.commit(p));
      expect([ring.writeText('x'.repeat(120)), texts()]).toEqual([true, ['x'.repeat(120)]]);
    }
  });

  test('a message stays if its visit throws, and drain ends however fast messages come', () => {
    const { ring, texts } = setUp(64);
    ring.writeText('kept');
    expect(errorOf(() => ring.drain(() => JSON.parse(''))).name).toBe('SyntaxError');
    expect(texts()).toEqual(['kept']);
    ring.writeText('again');
    expect(ring.drain(() => ring.writeText('again'))).toBe(4);
  });

  test('messages hold while the positions wrap', () => {
    const arena = newArena(1 << 17, { shared: true });
    const ring = new MessageRing(arena, 100_008);
    const bytes = arena.view(u8);
    let faults = 0;
    // Each message restarts the ring, and so moves the positions on by a whole lap.
    for (let lap = 0; lap < 2 ** 32 / 100_008 + 9; lap++) {
      const p = ring.claim(50_001);
      bytes.set(p + 50_000, lap);
      ring.commit(p);
      if (ring.peek() !== p || bytes.get(p + 50_000) !== (lap & 255)) faults++;
      ring.release();
    }
    expect([faults, ring.peek()]).toEqual([0, NULL]);
  });

  test('refusals change nothing', () => {
    const { arena, ring } = setUp(64);
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.claim(57), /0 to 56/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.writeText('a\0'));
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.write('text'));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => ring.write(new Uint8Array(4), 5));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => ring.release());
    expectRefused(arena, 'INVALID_ARGUMENT', () => new MessageRing(arena, 100), /multiple of 8/);
    const p = ring.claim(8);
    bytesOf(arena).set([5, 0, 0, 0, 9], p);
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.commit(p, 9));
    for (const wrong of [NULL, p + 1, p + 8, p + 64]) expectRefused(arena, 'STALE_HANDLE', () => ring.commit(wrong));
    ring.commit(p);
    expectRefused(arena, 'STALE_HANDLE', () => ring.abort(p));
  });
});

test("a source may be a message of the same ring, but may not reach into the ring's free space", () => {
  const arena = new Arena(4096);
  const ring = new MessageRing(arena, 96);
  const bytes = new Uint8Array(arena.buffer);
  for (const send of [(p, size) => ring.writeFrom(arena, p, size), (p, size) => ring.write(bytes, size, p)]) {
    for (let lap = 0; lap < 12; lap++) {
      ring.writeText('0123456789abcdef');
      const p = ring.peek();
      expectRefused(arena, 'OVERLAP', () => send(p, 17), /free space/);
      expect(send(p + 4, 12)).toBe(true);
      expectRefused(arena, 'INVALID_ARGUMENT', () => ring.release(p + 24), /only the oldest/);
      ring.release();
      expect(readString(arena, ring.peek(), 12)).toBe('456789abcdef');
      ring.release();
      expectRefused(arena, 'OVERLAP', () => send(p, 1));
    }
  }
});

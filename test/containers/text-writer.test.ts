import fc from 'fast-check';
import { allocString, readString, strlen, TextWriter } from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, copier, errorOf, expectRefused, firstDifference, onEachBackend } from '../helpers/arenas.js';

const copyOf = copier();
const awkward = fc.string({ unit: fc.constantFrom(...'a"\\\n\t\b\f\r\v\x01\x1f\x7fé\u2028😀\ufffd'), maxLength: 6 });
const sizeOf = (text) => encodeURIComponent(text).replaceAll(/%../g, '.').length;

onEachBackend('TextWriter', (newArena) => {
  const other = newArena();
  const stored = (text) => {
    other.reset();
    return [other, allocString(other, text)];
  };
  const appends = fc.array(
    fc.oneof(
      awkward.map((text) => ['Text', () => [text], text]),
      awkward.map((text) => ['CString', () => stored(text), text]),
      awkward.map((text) => ['JsonCString', () => stored(text), JSON.stringify(text)]),
      fc
        .tuple(awkward, fc.constantFrom('', '\0', '\ud800', '\udc00'))
        .map((parts) => ['Json', () => [parts.join('')], JSON.stringify(parts.join(''))]),
      fc.maxSafeInteger().map((value) => ['Integer', () => [value], String(value)]),
      fc.float({ min: -999, max: 999 }).map((value) => ['Fixed', () => [value, 3], value.toFixed(3)]),
    ),
    { maxLength: 20, size: 'max' },
  );

  // From 32 characters on, Node's own encoder does the work, and past 4,096 neither does.
  test('a long text is written whole, or refused for a NUL, wherever its odd character lies', () => {
    const writer = new TextWriter(newArena(8192), 5000);
    for (const length of [31, 32, 33, 4095, 4096, 4097]) {
      for (const odd of ['a', 'é', '€', '😀', '\ud800', '\0']) {
        for (const text of [odd.padEnd(length, 'x'), odd.padStart(length, 'x')]) {
          writer.clear();
          if (odd === '\0') expect(errorOf(() => writer.text(text)).code).toBe('INVALID_ARGUMENT');
          else writer.text(text);
          expect(writer.toString()).toBe(odd === '\0' ? '' : text.replace('\ud800', '\ufffd'));
        }
      }
    }
  });

  test('an append fits whole or changes nothing', () => {
    const arena = newArena(256);
    check(
      fc.property(appends, fc.nat(120), fc.boolean(), (list, capacity, useTry) => {
        arena.reset();
        const writer = new TextWriter(arena, capacity);
        let model = '';
        for (const [name, makeArguments, text] of list) {
          const append = () =>
            writer[useTry ? `try${name}` : name[0].toLowerCase() + name.slice(1)](...makeArguments());
          const before = copyOf(arena);
          if (sizeOf(model + text) <= capacity) {
            expect(append()).toBe(useTry ? true : writer);
            model += text;
          } else if (useTry) {
            expect([append(), firstDifference(bytesOf(arena), before)]).toEqual([false, 'none']);
          } else {
            expectRefused(arena, 'OUT_OF_MEMORY', append);
          }
          expect([readString(arena, writer.first), String(writer), strlen(arena, writer.first)]).toEqual([
            model,
            model,
            writer.length,
          ]);
        }
      }),
      300,
    );
  });

  test('a sink receives everything, in order, even if it formats numbers itself', () => {
    const arena = newArena();
    check(
      fc.property(appends, (list) => {
        arena.reset();
        let received = '';
        const log = new TextWriter(arena, 1000);
        const sink = (bytes, length) => {
          received += readString(arena, bytes.byteOffset, length);
          log.fixed(length / 7, 5);
        };
        const writer = new TextWriter(arena, 48, { sink });
        for (const [name, makeArguments] of list) expect(writer[`try${name}`](...makeArguments())).toBe(true);
        writer.flush();
        expect([received, writer.length]).toEqual([list.map((append) => append[2]).join(''), 0]);
      }),
    );
  });

  test('text stays when the sink throws, or when no flush could make room', () => {
    const arena = newArena();
    const failure = new Error('disk full');
    const writer = new TextWriter(arena, 4, {
      sink: () => {
        throw failure;
      },
    }).text('abc');
    expect(errorOf(() => writer.text('de'))).toBe(failure);
    expect([writer.tryText('12345'), String(TextWriter.attach(arena, writer.offset))]).toEqual([false, 'abc']);
    writer.truncate(1);
    expect(readString(arena, writer.first)).toBe('a');
  });

  test('with wholeLines, a full writer hands over only whole lines, and flush the rest', () => {
    const arena = newArena();
    const sent = [];
    const sink = (bytes, length) => sent.push(String.fromCharCode(...bytes.subarray(0, length)));
    const writer = new TextWriter(arena, 12, { sink, wholeLines: true });
    for (const number of [1, 22, 333, 4444]) writer.text('n ').integer(number).text('\n');
    writer.text('the rest');
    expectRefused(arena, 'OUT_OF_MEMORY', () => writer.text('too long'), /a whole line must fit/);
    expectRefused(arena, 'OUT_OF_MEMORY', () => writer.text('a'.repeat(13)), /smaller pieces$/);
    writer.flush();
    expect(sent).toEqual(['n 1\nn 22\n', 'n 333\n', 'n 4444\n', 'the rest']);
  });

  test('integer writes a bigint in full', () => {
    const writer = new TextWriter(newArena(), 24).integer(5n).integer(-18_446_744_073_709_551_615n);
    expect([writer.tryInteger(100n), writer.toString()]).toEqual([false, '5-18446744073709551615']);
  });

  test('bad input is refused', () => {
    const arena = newArena();
    const writer = new TextWriter(arena, 32).text('abc');
    const calls = [
      () => writer.text('a\0'),
      () => writer.text(1),
      () => writer.json(null),
      () => writer.integer(1.5),
      () => writer.integer('1'),
      () => writer.fixed(1n, 2),
      () => writer.fixed(1),
      () => writer.fixed(1, 101),
      () => writer.truncate(4),
      () => writer.flush(),
    ];
    for (const call of calls) expectRefused(arena, 'INVALID_ARGUMENT', call);
    expectRefused(arena, 'OVERLAP', () => writer.cString(arena, writer.first));
  });
});

import * as flat from 'flatarena';

export function textCases(arena, state) {
  const stored = (text) => flat.allocString(arena, text);
  const long = stored(`${'The quick brown fox, '.repeat(20)}é"\n`);
  const other = stored(`${'the quick brown fox, '.repeat(20)}é"\n`);
  const needle = stored('fox, é');
  const target = arena.alloc(1024);
  const numerals = ['12.5', '-9007199254740991', '0.30000000000000004', '1e-300', 'none'].map(stored);
  const headers = new flat.StringTable(arena, { maxStrings: 8, maxBytes: 128, ignoreCase: true });
  const request = Buffer.from('Content-Type: text');
  const writer = new flat.TextWriter(arena, 512, { sink: (_bytes, length) => length });
  const full = new flat.TextWriter(arena, 0);
  const count = (p) => {
    state[1] += p;
  };

  return {
    comparisons: () =>
      flat.strcmp(arena, long, other) +
      flat.strncmp(arena, long, other, 9) +
      flat.strcasecmp(arena, long, other) +
      flat.memcmp(arena, long + 1, other + 1, 19) +
      flat.compareString(arena, needle, 'fox, é'),
    searches: () =>
      flat.strchr(arena, long, 10) +
      flat.strrchr(arena, long, 84) +
      flat.memchr(arena, long, 10, 99) +
      flat.strstr(arena, long, needle) +
      flat.strnlen(arena, long, 99),
    'strlcpy and strlcat': () => flat.strlcpy(arena, target, needle, 1024) + flat.strlcat(arena, target, long, 99),
    'writeString, long': () =>
      flat.writeString(
        arena,
        target,
        1024,
        'The quick brown fox jumps over the lazy dog, and then over the größere one',
      ),
    'forEachString and split': () =>
      flat.forEachString(arena, long, needle, count) + flat.split(arena, long, flat.untilNul, 44, count),
    hashBytes: () => flat.hashBytes(arena, long, long + 30, 7),
    'parseInteger and parseDecimal'() {
      for (let index = 0; index < numerals.length; index++) {
        state[2] = flat.parseDecimal(arena, numerals[index], flat.untilNul);
        state[2] = flat.parseInteger(arena, numerals[index], flat.untilNul);
      }
    },
    'internBytes, findBytes and clear'() {
      headers.idOf(headers.internBytes(request, 0, 12) + headers.findBytes(request, 14));
      headers.clear();
    },
    'a line through TextWriter': () =>
      writer
        .cString(arena, needle)
        .text(' ')
        .fixed(state[0] * 1.1, 3)
        .text(' ')
        .integer(state[0] * 4e12)
        .text('\n'),
    'TextWriter, a long text': () => writer.text('The quick brown fox jumps over the lazy dog\n'),
    'TextWriter, exact rounding': () => writer.fixed(state[0] / 4, 2).fixed(state[0] * 1e30, 20),
    'TextWriter, JSON': () => writer.json('a "größe"\n\ud800').jsonCString(arena, long, 40),
    'TextWriter, full': () => full.tryText('a') || full.tryFixed(state[0] * 1.1, 1),
  };
}

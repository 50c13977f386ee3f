import fc from 'fast-check';
import { aligned, array, f16, f32, i32, struct, u32 } from 'flatarena';
import { expect, test } from 'vitest';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';

const SCALARS = Object.entries({ f32, i32, u32, f16 }).map(([text, type]) => ({ text, type }));
const vector = (type, length) => aligned(array(type, length), type.size * (length === 2 ? 2 : 4));
const VECTORS = SCALARS.flatMap(({ text, type }) =>
  [2, 3, 4].map((length) => ({ text: `vec${length}<${text}>`, type: vector(type, length) })),
);
const MATRICES = [2, 3, 4].flatMap((columns) =>
  [2, 3, 4].map((rows) => ({ text: `mat${columns}x${rows}<f32>`, type: array(vector(f32, rows), columns) })),
);

test('300 random structs lie as wgsl_reflect says that WGSL lays them out', () => {
  const declared = [];
  const anyMember = fc.record({
    pick: fc.nat(),
    length: fc.constantFrom(0, 0, 1, 3),
    isRaised: fc.constantFrom(false, false, false, true),
  });
  for (const picks of fc.sample(fc.array(anyMember, { minLength: 1, maxLength: 5 }), { seed: 3, numRuns: 300 })) {
    const choices = [...SCALARS, ...SCALARS, ...VECTORS, ...MATRICES, ...declared.slice(0, 12)];
    const members = picks.map(({ pick, length, isRaised }, index) => {
      const element = choices[pick % choices.length];
      const { text, type } =
        length === 0 ? element : { text: `array<${element.text}, ${length}>`, type: array(element.type, length) };
      const align = type.align * 2;
      return {
        name: `m${index}`,
        text,
        type: isRaised ? aligned(type, align) : type,
        prefix: isRaised ? `@align(${align}) ` : '',
      };
    });
    const text = `S${declared.length}`;
    const source = `struct ${text} { ${members.map((member) => `${member.prefix}${member.name}: ${member.text}`)} }`;
    declared.push({ text, source, type: struct(Object.fromEntries(members.map(({ name, type }) => [name, type]))) });
  }
  const { structs } = new WgslReflect(`enable f16;\n${declared.map(({ source }) => source).join('\n')}`);
  expect(
    structs.map(({ members, size }, index) => [declared[index].source, size, ...members.map(({ offset }) => offset)]),
  ).toEqual(
    declared.map(({ source, type }) => [
      source,
      type.size,
      ...Object.keys(type.fields).map((name) => type.offsetOf(name)),
    ]),
  );
});

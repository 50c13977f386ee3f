import { Kind } from '../kernels/numbers.js';
import { invalid } from '../support/errors.js';
import { ArrayType } from './array.js';
import { WideType } from './as-number.js';
import type { BitFieldType } from './bits.js';
import { CharsType } from './chars.js';
import { HalfType } from './f16.js';
import { TripleType } from './i24.js';
import { BigIntType, BoolType } from './scalars.js';
import { alignmentIn, StructType } from './struct.js';
import { requireType, type Type } from './type.js';

const NUMBER_NAMES = ['', 'int8_t', 'uint8_t', 'int16_t', 'uint16_t', 'int32_t', 'uint32_t', 'float', 'double'];

/** The keywords of C, the types of the included headers, and names that belong to the compiler. */
const RESERVED =
  /^(auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while|alignas|alignof|asm|bool|constexpr|false|nullptr|static_assert|thread_local|true|typeof|typeof_unqual|(u?int\d+|size)_t|_[A-Z_]\w*)$/;
/** Macros that compilers predefine, or that the included headers and the preamble define. */
const MACROS =
  /^(unix|linux|i386|NULL|offsetof|FLATARENA_(ASSERT|NAME)|(U?INT(\d+|_(LEAST|FAST)\d+|PTR|MAX)|PTRDIFF|SIG_ATOMIC|SIZE|WCHAR|WINT)_(MIN|MAX|WIDTH|C))$/;
/** Allowed as the name of a field, but not of a struct. */
const TYPE_NAMES = /^(std|main|(u?int(_(least|fast)\d+|ptr|max)|ptrdiff|max_align|nullptr|wchar)_t)$/;
/** Allowed in C. In C++, such a name gets an underscore after it. */
const CPP_KEYWORDS =
  /^(and|and_eq|bitand|bitor|catch|char(8|16|32)_t|class|co_await|co_return|co_yield|compl|concept|const_cast|consteval|constinit|decltype|delete|dynamic_cast|explicit|export|friend|mutable|namespace|new|noexcept|not|not_eq|operator|or|or_eq|private|protected|public|reinterpret_cast|requires|static_cast|template|this|throw|try|typeid|typename|using|virtual|wchar_t|xor|xor_eq)$/;

const PREAMBLE = `#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define FLATARENA_ASSERT(test) static_assert(test, #test)
#else
#define FLATARENA_ASSERT(test) _Static_assert(test, #test)
#endif`;

const RENAMING = `#ifdef __cplusplus
#define FLATARENA_NAME(c, cpp) cpp
#else
#define FLATARENA_NAME(c, cpp) c
#endif`;

type Names = ReadonlyMap<Type, string>;

/** How the header spells a name, among the others of its scope. */
function identifier(name: string, scope: object): string {
  const isKeyword = CPP_KEYWORDS.test(name);
  if (!/^[A-Za-z_]\w*$/.test(name) || RESERVED.test(name) || MACROS.test(name) || (isKeyword && `${name}_` in scope))
    throw invalid('cHeader', 'each name', 'a C identifier that is not reserved', name);
  return isKeyword ? `FLATARENA_NAME(${name}, ${name}_)` : name;
}

function scalarName(type: Type): string {
  if (type instanceof BoolType) return 'bool';
  if (type instanceof WideType) return scalarName(type.exact);
  if (type instanceof HalfType) return `uint16_t /* ${type.little ? '' : 'big-endian '}f16 */`;
  if (type instanceof BigIntType) return `${type.signed ? '' : 'u'}int64_t${type.little ? '' : ' /* big-endian */'}`;
  const note = type.name === 'ptr' ? ' /* offset */' : '';
  return NUMBER_NAMES[type.kind % Kind.BigEndian] + (type.kind > Kind.BigEndian ? ' /* big-endian */' : note);
}

/** From the lowest bit. C cannot say that a field's bits are in another order of bytes, so those are only described. */
function bitFieldLines(type: StructType): string[] {
  const fields = type.members.map(({ name, type: field }) => {
    const { shift, unit, width } = field as BitFieldType;
    return { name: identifier(name, type.fields), shift, unit, width };
  });
  const unit = scalarName(fields[0].unit);
  if (fields[0].unit.kind > Kind.BigEndian)
    return [`${unit} bits /* from the highest: ${fields.map(({ name, width }) => `${name} ${width}`).join(', ')} */`];
  const [{ shift: unused }] = fields.sort((a, b) => a.shift - b.shift);
  return [
    ...(unused > 0 ? [`${unit} : ${unused}`] : []),
    ...fields.map(({ name, width }) => `${unit} ${name} : ${width}`),
  ];
}

/** The alignment that `declare` gives a type, which leaves out that of `aligned` unless it pads an array's elements. */
function declaredAlign({ natural }: Type): number {
  const isPlainArray = natural instanceof ArrayType && natural.element.stride === natural.element.size;
  return isPlainArray ? declaredAlign(natural.element) : natural.align;
}

function alignment(align: number): string {
  return ` __attribute__((aligned(${align})))`;
}

function keywordOf(type: StructType): string {
  return type.keyword === 'union' ? 'union' : 'struct';
}

function structBody(type: StructType, tag: string, names: Names, indent: string): string {
  const { members, packing } = type;
  const inner = `${indent}  `;
  const lines =
    type.keyword === 'bits'
      ? bitFieldLines(type)
      : members.map((member) => {
          const align = alignmentIn(packing, member.type);
          const isRaised = align > (packing === 0 ? declaredAlign(member.type) : 1);
          return (
            declare(member.type, identifier(member.name, type.fields), names, inner) +
            (isRaised ? alignment(align) : '')
          );
        });
  const naturalAlign = members.reduce((most, member) => Math.max(most, alignmentIn(packing, member.type)), 1);
  const attributes = [packing > 0 ? 'packed' : '', type.align > naturalAlign ? `aligned(${type.align})` : ''].filter(
    Boolean,
  );
  const prefix = attributes.length === 0 ? '' : `__attribute__((${attributes.join(', ')})) `;
  return `${keywordOf(type)} ${prefix}${tag}{\n${lines.map((line) => `${inner}${line};\n`).join('')}${indent}}`;
}

function declare({ natural: type }: Type, declarator: string, names: Names, indent: string): string {
  if (type instanceof ArrayType) {
    const { element, length } = type;
    if (element.stride === element.size) return declare(element, `${declarator}[${length}]`, names, indent);
    // C has no gaps in an array, so each element is a struct that holds the padding.
    return `struct { ${declare(element, 'value', names, indent)}${alignment(element.align)}; } ${declarator}[${length}]`;
  }
  if (type instanceof CharsType)
    return `${type.encoding === 'utf16le' ? 'uint16_t /* UTF-16 */' : 'char'} ${declarator}[${type.length}]`;
  if (type instanceof TripleType) return `uint8_t /* ${type.little ? '' : 'big-endian '}i24 */ ${declarator}[3]`;
  if (!(type instanceof StructType)) return `${scalarName(type)} ${declarator}`;
  return `${names.has(type) ? `${keywordOf(type)} ${names.get(type)}` : structBody(type, '', names, indent)} ${declarator}`;
}

/** A named struct is checked by its own assertions, an unnamed one through the path that leads to it. */
function offsetAssertions(name: string, type: Type, path: string, base: number, names: Names): string[] {
  if (!(type instanceof StructType) || type.keyword === 'bits') return [];
  return type.members.flatMap((member) => {
    const field = path + identifier(member.name, type.fields);
    const inner = names.has(member.type.natural)
      ? []
      : offsetAssertions(name, member.type, `${field}.`, base + member.offset, names);
    return [`offsetof(${name}, ${field}) == ${base + member.offset}`, ...inner];
  });
}

/**
 * The text of a C header, for GCC and Clang, that declares `structs` and asserts their sizes and offsets. Allocates.
 * @throws `INVALID_ARGUMENT` for a name that is reserved in C, or is not an identifier
 * @example
 * writeFileSync('particle.h', cHeader({ Particle }));
 */
export function cHeader(structs: Readonly<Record<string, StructType>>): string {
  if (typeof structs !== 'object' || structs === null || structs instanceof StructType) {
    throw invalid('cHeader', 'the argument', 'an object of structs by name, such as { Particle }', structs);
  }
  const entries = Object.entries(structs);
  for (const [name, type] of entries) {
    if (TYPE_NAMES.test(name)) throw invalid('cHeader', "each struct's name", 'one that is not reserved', name);
    requireType('cHeader', identifier(name, structs), type);
    if (!(type instanceof StructType)) throw invalid('cHeader', name, 'a struct', (type as Type).name);
    if (type.natural !== type)
      throw invalid('cHeader', name, 'the struct itself, since C has aligned only on members', type.name);
  }
  const names = new Map<Type, string>();
  // A struct must be declared before those that hold it.
  const sections = entries
    .sort(([, a], [, b]) => a.depth - b.depth)
    .map(([key, type]) => {
      const name = identifier(key, structs);
      const checks = [`sizeof(${name}) == ${type.size}`, ...offsetAssertions(name, type, '', 0, names)];
      const declaration = `typedef ${structBody(type, `${name} `, names, '')} ${name};`;
      if (!names.has(type)) names.set(type, name);
      return [declaration, ...checks.map((check) => `FLATARENA_ASSERT(${check});`)].join('\n');
    });
  const renaming = sections.some((section) => section.includes('FLATARENA_NAME(')) ? [RENAMING] : [];
  return `${[PREAMBLE, ...renaming, ...sections].join('\n\n')}\n`;
}

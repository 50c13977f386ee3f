import { ArrayType } from '../arena/array.js';
import { invalid } from '../arena/errors.js';
import { BigIntType, BoolType } from '../arena/scalars.js';
import { StructType } from '../arena/struct.js';
import { requireType, type Type } from '../arena/type.js';
import { Kind } from '../kernels/numbers.js';
import { CharsType } from './chars.js';

const NUMBER_NAMES = ['', 'int8_t', 'uint8_t', 'int16_t', 'uint16_t', 'int32_t', 'uint32_t', 'float', 'double'];

/** The keywords of C, and what the included headers define. */
const RESERVED =
  /^(auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while|alignas|alignof|asm|bool|constexpr|false|nullptr|static_assert|thread_local|true|typeof|NULL|offsetof|(u?int\d+|size)_t|_[A-Z_]\w*)$/;

const PREAMBLE = `#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define FLATARENA_ASSERT(test) static_assert(test, #test)
#else
#define FLATARENA_ASSERT(test) _Static_assert(test, #test)
#endif`;

type Names = ReadonlyMap<Type, string>;

function identifier(name: string): string {
  if (!/^[A-Za-z_]\w*$/.test(name) || RESERVED.test(name))
    throw invalid('cHeader', 'each name', 'a C identifier that is not reserved', name);
  return name;
}

function scalarName(type: Type): string {
  if (type instanceof BoolType) return 'bool';
  if (type instanceof BigIntType) return `${type.signed ? '' : 'u'}int64_t${type.little ? '' : ' /* big-endian */'}`;
  const note = type.name === 'ptr' ? ' /* offset */' : '';
  return NUMBER_NAMES[type.kind % Kind.BigEndian] + (type.kind > Kind.BigEndian ? ' /* big-endian */' : note);
}

function structBody(type: StructType, tag: string, names: Names, indent: string): string {
  const inner = `${indent}  `;
  const lines = type.members.map(({ name, type }) => `${inner}${declare(type, identifier(name), names, inner)};\n`);
  const naturalAlign = type.isPacked ? 1 : Math.max(...type.members.map((member) => member.type.align));
  const attributes = [type.isPacked ? 'packed' : '', type.align > naturalAlign ? `aligned(${type.align})` : ''].filter(
    Boolean,
  );
  return `struct ${attributes.length === 0 ? '' : `__attribute__((${attributes.join(', ')})) `}${tag}{\n${lines.join('')}${indent}}`;
}

function declare(type: Type, declarator: string, names: Names, indent: string): string {
  if (type instanceof ArrayType) return declare(type.element, `${declarator}[${type.length}]`, names, indent);
  if (type instanceof CharsType) return `char ${declarator}[${type.size}]`;
  if (!(type instanceof StructType)) return `${scalarName(type)} ${declarator}`;
  return `${names.has(type) ? `struct ${names.get(type)}` : structBody(type, '', names, indent)} ${declarator}`;
}

/** A named struct is checked by its own assertions, an unnamed one through the path that leads to it. */
function offsetAssertions(name: string, type: Type, path: string, base: number, names: Names): string[] {
  if (!(type instanceof StructType)) return [];
  return type.members.flatMap((member) => [
    `offsetof(${name}, ${path}${member.name}) == ${base + member.offset}`,
    ...(names.has(member.type)
      ? []
      : offsetAssertions(name, member.type, `${path}${member.name}.`, base + member.offset, names)),
  ]);
}

function depth(type: Type): number {
  if (type instanceof ArrayType) return 1 + depth(type.element);
  return type instanceof StructType ? 1 + Math.max(...type.members.map((member) => depth(member.type))) : 0;
}

/**
 * The text of a C header, for GCC and Clang, that declares the given structs and asserts their sizes and offsets.
 *
 * @example
 * writeFileSync('particle.h', cHeader({ Particle }));
 */
export function cHeader(structs: Readonly<Record<string, StructType>>): string {
  if (typeof structs !== 'object' || structs === null || structs instanceof StructType) {
    throw invalid('cHeader', 'the argument', 'an object of structs by name, such as { Particle }', structs);
  }
  const entries = Object.entries(structs);
  for (const [name, type] of entries) {
    requireType('cHeader', identifier(name), type);
    if (!(type instanceof StructType)) throw invalid('cHeader', name, 'a struct', (type as Type).name);
  }
  const names = new Map<Type, string>();
  // A struct must be declared before those that hold it.
  const sections = entries
    .sort(([, a], [, b]) => depth(a) - depth(b))
    .map(([name, type]) => {
      const checks = [`sizeof(${name}) == ${type.size}`, ...offsetAssertions(name, type, '', 0, names)];
      const declaration = `typedef ${structBody(type, `${name} `, names, '')} ${name};`;
      if (!names.has(type)) names.set(type, name);
      return [declaration, ...checks.map((check) => `FLATARENA_ASSERT(${check});`)].join('\n');
    });
  return `${[PREAMBLE, ...sections].join('\n\n')}\n`;
}

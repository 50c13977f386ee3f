/** `size` is 16 or more. Up to 128 bytes are loaded whole before any is stored, which makes every overlap safe without a direction. */
export function copy(target: usize, source: usize, size: usize): void {
  if (size > 128) {
    memory.copy(target, source, size);
    return;
  }
  const sourceEnd = source + size;
  const targetEnd = target + size;
  const head = v128.load(source);
  const tail = v128.load(sourceEnd - 16);
  if (size > 32) {
    const head16 = v128.load(source, 16);
    const tail32 = v128.load(sourceEnd - 32);
    if (size > 64) {
      const head32 = v128.load(source, 32);
      const head48 = v128.load(source, 48);
      const tail48 = v128.load(sourceEnd - 48);
      const tail64 = v128.load(sourceEnd - 64);
      v128.store(target, head32, 32);
      v128.store(target, head48, 48);
      v128.store(targetEnd - 48, tail48);
      v128.store(targetEnd - 64, tail64);
    }
    v128.store(target, head16, 16);
    v128.store(targetEnd - 32, tail32);
  }
  v128.store(target, head);
  v128.store(targetEnd - 16, tail);
}

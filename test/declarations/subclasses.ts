import { Arena, HashMap, Pool, Ring, Vector } from 'flatarena';

export class Level extends Arena {
  _children = 0;
  _memory = 0;
}

export class Counted extends Pool<number> {
  override free(handle: number): void {
    super.free(handle);
  }
}

export class Clamped extends HashMap<number> {
  override get(key: number, fallback = 0): number {
    return super.get(key, fallback);
  }

  override set(key: number, value: number): number {
    return super.set(key, Math.min(value, 99));
  }
}

export class Stack extends Vector<number> {
  override pop(): number {
    return this.length === 0 ? 0 : super.pop();
  }
}

// Earlier releases declared these methods as properties.
export class Silence extends Ring<number> {
  override readonly pop = (): number => 0;
}

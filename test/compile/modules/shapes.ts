'use flatarena';

export const SCALE = 3;

export enum Stage {
  Release = 5,
}

export let counter = 0;

export function bump(amount: number): void {
  counter += amount;
}

export function lerp(a: number, b: number, t = 0.5): number {
  return a + (b - a) * t;
}

export class Vec {
  constructor(
    public x: number,
    public y: number,
  ) {}

  static unit(): Vec {
    return new Vec(1, 0);
  }

  get length(): number {
    return Math.sqrt(this.x ** 2 + this.y ** 2);
  }

  plus({ x, y }: Vec): Vec {
    return new Vec(this.x + x, this.y + y);
  }

  scaled(factor: number): Vec {
    return new Vec(this.x * factor, this.y * factor);
  }
}

export abstract class Shape {
  #size: number;
  #changes = 0;

  constructor(size: number) {
    this.#size = size;
  }

  get size(): number {
    return this.#size;
  }

  set size(size: number) {
    this.#size = size;
    this.#note();
  }

  get #bonus(): number {
    return this.#changes / SCALE;
  }

  #note(): void {
    this.#changes++;
  }

  abstract area(): number;

  private readonly total = (): number => this.area() + this.#bonus;

  describe(): number {
    return this.total();
  }
}

export class Square extends Shape {
  area(): number {
    return this.size * this.size;
  }
}

export class Circle extends Shape {
  private readonly factor = Math.PI;

  constructor(diameter: number) {
    super(diameter / 2);
  }

  area(): number {
    return this.factor * this.size ** 2;
  }

  override describe(): number {
    return super.describe() + 0.5;
  }
}

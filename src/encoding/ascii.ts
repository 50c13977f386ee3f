export const enum Ascii {
  Newline = 10,
  Quote = 34,
  Plus = 43,
  Minus = 45,
  Point = 46,
  Zero = 48,
  Backslash = 92,
  SmallE = 101,
}

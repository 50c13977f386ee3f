import { readFileSync } from 'node:fs';
import { Arena } from 'flatarena';

/** Wraps the file named on the command line and hands it to `list`. Any fault ends as one line and exit code 1. */
export function listFile(usage: string, list: (file: Arena, size: number) => void): void {
  const path = process.argv[2];
  try {
    if (path === undefined) throw new Error(`usage: ${usage}`);
    const bytes = readFileSync(path);
    list(Arena.wrap(bytes), bytes.length);
  } catch (error) {
    console.error(`${path === undefined ? '' : `${path}: `}${(error as Error).message}`);
    process.exitCode = 1;
  }
}

/** Names come from the file, so control characters must not reach the terminal. */
export function printable(name: string): string {
  return name.replaceAll(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

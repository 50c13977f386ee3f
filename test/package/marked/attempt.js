import { report } from './src/report.ts';

/** An error on another thread would leave the page waiting. */
export function attempt() {
  try {
    return report();
  } catch (error) {
    return { error: String(error) };
  }
}

// The telemetry parser as it is usually written.
// No literal here starts with the same key as a struct of the examples: sharing its shape would box its floats.

export function plainMetrics() {
  const totals = new Map<string, { count: number; sum: number; min: number; max: number }>();
  return {
    totals,
    /** All or nothing, as the example is. Returns -1 for a malformed body. */
    ingest(body: Buffer): number {
      const samples: { name: string; value: number }[] = [];
      for (const line of body.toString().split('\n')) {
        const text = line.trim();
        if (text === '') continue;
        const space = text.indexOf(' ');
        const value = Number(text.slice(space + 1));
        if (space < 0 || !Number.isFinite(value)) return -1;
        samples.push({ name: text.slice(0, space), value });
      }
      for (const { name, value } of samples) {
        const entry = totals.get(name);
        if (entry === undefined) {
          totals.set(name, { sum: value, count: 1, min: value, max: value });
          continue;
        }
        entry.count++;
        entry.sum += value;
        entry.min = Math.min(entry.min, value);
        entry.max = Math.max(entry.max, value);
      }
      return samples.length;
    },
  };
}

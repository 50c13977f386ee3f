// The destination of thread-stream.
import { Writable } from 'node:stream';
import { Result } from './shared.js';

export default ({ results }: { results: Float64Array }): Writable =>
  new Writable({
    decodeStrings: false,
    write(text: string, _encoding, done) {
      for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) results[Result.Total]++;
      results[Result.Count] += text.length;
      done();
    },
  });

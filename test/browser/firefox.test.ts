import { resultInFirefox } from '../helpers/firefox.js';
import { defineBrowserTests, FLUSHED, KEPT } from './define.js';

defineBrowserTests({
  open: resultInFirefox,
  // There even a module that is not the library's loses subnormals, and these tests compare such results.
  worklet: {
    failing: [
      ...['f32', 'f64'].map(
        (type) =>
          `numeric kernels (wasm) > give the bits of the model for ${type}, at every length, alignment and stride`,
      ),
      'random programs give the bytes of the scalar model (wasm)',
      'counts from 0 to 20 at each alignment give the bytes of the scalar model (wasm)',
      'random programs with sin, cos and exp give the same bytes on each back end, and when run again',
    ],
    subnormals: { bareWasm: FLUSHED, wasm: FLUSHED, js: KEPT },
  },
});

import { nativeLanguage } from '../native/index.js';
import { mayHoldUse, QUERY } from './search/patterns.js';

export const rust = nativeLanguage({
  name: 'rust',
  query: QUERY,
  // Another crate's `APPEND` or `all()` may be a write's options only through an alias, which starts at these names.
  mayStartUse: (text) => /StreamWriteOptions|ZX_STREAM_APPEND|zx_stream_writev/.test(text),
  mayHoldUse,
  loadPlanner: async () => (await import('./planner.js')).PLANNER,
});

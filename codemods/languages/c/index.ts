import { nativeLanguage } from '../native/index.js';
import { mayHoldUse, QUERY } from './search/patterns.js';

/** C and C++. */
export const c = nativeLanguage({
  name: 'c',
  query: QUERY,
  mayHoldUse,
  loadPlanner: async () => (await import('./planner.js')).PLANNER,
});

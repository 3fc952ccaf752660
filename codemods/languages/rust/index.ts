import { nativeLanguage } from '../native/index.js';
import { mayHoldUse, QUERY, START } from './search/patterns.js';

export const rust = nativeLanguage({
  name: 'rust',
  query: QUERY,
  start: START,
  mayHoldUse,
  loadPlanner: async () => (await import('./planner.js')).PLANNER,
});

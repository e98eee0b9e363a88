// The model test. A plain script, because a test runner's promise tracking makes it several
// times slower.
import { ACTIONS, explore } from './explore';
import { World } from './world';

await explore({
  create: (scheduler, store) => new World(scheduler, store),
  actions: ACTIONS,
  runs: 2000,
  expected: [
    'refreshes',
    'replays',
    'adoptions',
    'retries',
    'refusals',
    'updates',
    'store failures',
    'vanishings in a save',
    'restarts after an unremembered login',
  ],
});

// The model test of `withUser`: whatever happens to the session, a tab's user is that of its login.
import { ACTIONS, explore, type Actions } from './explore';
import { UserWorld } from './user-world';

const actions: Actions<UserWorld> = {
  ...ACTIONS,
  login: [8, ACTIONS['login'][1]],
  setUser: [8, async (world, n) => world.setUser(await world.use(n))],
  reloadUser: [4, async (world, n) => world.bindingOf(await world.use(n)).reload()],
  loadsFail: [2, (world, n) => (world.failingLoads = 1 + (n % 10))],
};

for (const hasLoader of [true, false]) {
  await explore({
    create: (scheduler, store) => new UserWorld(scheduler, store, hasLoader),
    actions,
    runs: 400,
    expected: ['loads overtaken', 'users not found', 'users sent', 'refreshes'],
  });
}

// The model test with the refresh worker.
import { ACTIONS, explore } from './explore';
import { WorkerWorld } from './worker-world';

await explore<WorkerWorld>({
  create: (scheduler, store) => new WorkerWorld(scheduler, store),
  actions: {
    ...ACTIONS,
    reloadInRefresh: [
      8,
      async (world, n) => {
        world.refresh(await world.use(n));
        await world.time.step(8 + (n % 17));
        world.reload(n, n >= 30);
      },
    ],
    stopWorker: [4, (world) => world.worker.stopIfIdle()],
    loseWorker: [1, (world) => (world.worker.isReachable = false)],
    findWorker: [3, (world) => (world.worker.isReachable = true)],
  },
  runs: 600,
  expected: [
    'refreshes',
    'vanishings in a call of the worker',
    'idle workers stopped',
    'obstacles',
  ],
});

import type { Tab } from '../engines/engine';
import type { TabSetup } from '../harness/tabs.fixture';

/** What an app configures for each dialect of the mock API. */
export const SETUPS = {
  bearer: { backend: 'bearerBackend' },
  body: { backend: 'bodyBackend' },
  header: { backend: 'headerBackend' },
  cookie: { backend: 'cookieBackend' },
  'refresh-cookie': { backend: 'cookieBackend' },
  sliding: { backend: 'slidingBackend' },
  oauth2: {
    backend: 'oauth2Backend',
    backendOptions: { tokenUrl: '/api/oauth/token', clientId: 'harness' },
  },
} satisfies Record<string, TabSetup>;

export const accessToken = (page: Tab) => page.evaluate(() => tab.session.accessToken());

export const addTodo = (page: Tab) =>
  page.evaluate(() => tab.send('POST', '/todos', { title: 'Water the plants' }));

export const endings = (page: Tab) =>
  page.evaluate(() =>
    tab.events.flatMap((event) => (event.type === 'session_ended' ? [event.reason] : [])),
  );

/** Everything that a script on the page could read back later, as one text. */
export const readableStores = (page: Tab) =>
  page.evaluate(async () => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
      });
    const found: unknown[] = [document.cookie, { ...localStorage }, { ...sessionStorage }];
    for (const { name } of await indexedDB.databases()) {
      const database = await result(indexedDB.open(name!));
      for (const store of Array.from(database.objectStoreNames)) {
        const records = database.transaction(store).objectStore(store);
        found.push(await Promise.all([result(records.getAllKeys()), result(records.getAll())]));
      }
      database.close();
    }
    found.push(await caches.keys(), window.name, history.state);
    return JSON.stringify(found, (_, value) => (value instanceof Map ? [...value] : value));
  });

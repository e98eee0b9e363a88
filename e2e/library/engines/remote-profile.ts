import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Profile, Tab } from './engine';
import type { Site } from './site';

/** All that a browser's own driver has to do with a window. */
export interface BrowserWindow {
  close(): Promise<unknown>;
}

/** Resolves with undefined where a script has opened the window, which can then close itself. */
export type OpenWindow = (url: string) => Promise<BrowserWindow | undefined>;

/** Runs in every page, and evaluates what the test sends. A tab keeps its name across pages. */
function agent() {
  window.name = new URLSearchParams(location.search).get('tab') ?? window.name;
  const uncaught: string[] = [];
  addEventListener('error', (event) => uncaught.push(event.message));
  addEventListener('unhandledrejection', (event) => uncaught.push(`${event.reason}`));
  addEventListener('pageshow', () => {
    const socket = new WebSocket(`ws://${location.host}/${window.name}`);
    const reply = (message) =>
      socket.send(JSON.stringify({ ...message, uncaught: uncaught.splice(0) }));
    socket.onmessage = async ({ data }) => {
      const { id, source, arg } = JSON.parse(data);
      try {
        reply({ id, value: await (0, eval)(`(${source})`)(arg) });
      } catch (error) {
        reply({ id, error: `${error}` });
      }
    };
    addEventListener('pagehide', () => socket.close());
    // An open socket would keep the page out of the back/forward cache.
    window['leaveFor'] = (address) => {
      socket.onclose = () => setTimeout(() => location.assign(address));
      setTimeout(() => socket.close());
    };
  });
}

/** A driver runs one command at a time. Over sockets, tabs can race. */
class RemoteTab implements Tab {
  readonly name = randomUUID();
  readonly #events = new EventEmitter();
  #socket?: WebSocket;
  #url = '';
  /** A window that a script has opened is unknown to the driver, and a script may close it. */
  window: BrowserWindow = {
    close: () =>
      Promise.all([
        once(this.#socket!, 'close'),
        this.evaluate(() => void setTimeout(() => close())),
      ]),
  };
  closed = false;

  constructor(private readonly uncaught: string[]) {}

  /** Takes the connection of the page that the tab shows now. */
  attach(socket: WebSocket) {
    this.#socket = socket;
    socket.on('error', () => socket.terminate());
    socket.on('message', (data) => {
      const reply = JSON.parse(`${data}`);
      this.uncaught.push(...reply.uncaught);
      this.#events.emit(reply.id, reply);
    });
    this.#events.emit('attached');
  }

  /** Has `navigate` bring the tab to `url`, and waits for that page. */
  async load(url: string, navigate: (address: string) => Promise<unknown>) {
    this.#url = url;
    const address = new URL(url);
    address.searchParams.set('tab', this.name);
    await Promise.all([once(this.#events, 'attached'), navigate(address.href)]);
  }

  evaluate(script, arg?): Promise<any> {
    const socket = this.#socket!;
    const id = randomUUID();
    return new Promise((resolve, reject) => {
      const gone = () => reject(new Error(`The page went away during ${script}`));
      if (socket.readyState !== socket.OPEN) return gone();
      socket.once('close', gone);
      this.#events.once(id, ({ value, error }) => {
        socket.off('close', gone);
        if (error) reject(new Error(error));
        else resolve(value);
      });
      socket.send(JSON.stringify({ id, source: `${script}`, arg }), (error) => error && gone());
    });
  }

  goto(url: string) {
    return this.load(url, (address) => this.evaluate((to) => window['leaveFor'](to), address));
  }

  reload() {
    return this.load(this.#url, () =>
      this.evaluate(() => void setTimeout(() => location.reload())),
    );
  }

  async close() {
    if (this.closed) return;
    this.closed = true;
    // The reply brings what the page has not reported yet. A page that is leaving has none.
    await this.evaluate(() => undefined).catch(() => undefined);
    await this.window.close();
  }

  url() {
    return this.#url;
  }
}

/** A profile for browsers that Playwright cannot drive. */
export function remoteProfile(site: Site, openWindow: OpenWindow): Profile {
  const uncaught: string[] = [];
  const tabs = new Map<string, RemoteTab>();
  const hub = new WebSocketServer({ server: site.server });
  hub.on('connection', (socket, { url }) => tabs.get(url!.slice(1))?.attach(socket));
  site.addInitScript(agent);

  function addTab() {
    const tab = new RemoteTab(uncaught);
    tabs.set(tab.name, tab);
    return tab;
  }

  return {
    uncaught,
    async newTab(url) {
      const tab = addTab();
      await tab.load(
        url,
        async (address) => (tab.window = (await openWindow(address)) ?? tab.window),
      );
      return tab;
    },
    async duplicate(original: RemoteTab, url = original.url()) {
      const tab = addTab();
      await tab.load(url, (address) => original.evaluate((to) => void window.open(to), address));
      return tab;
    },
    // These browsers have no offline mode that spares the tabs' sockets.
    setOffline: async (offline) => void (site.unplugged = offline),
    async close() {
      for (const tab of [...tabs.values()].reverse()) await tab.close().catch(() => undefined);
      for (const socket of hub.clients) socket.terminate();
    },
  };
}

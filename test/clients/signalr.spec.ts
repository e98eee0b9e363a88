import { listen, recipe, startApp, startMock, userOf } from './client.fixture';
import { TestBed } from '@angular/core/testing';
import * as signalr from '@microsoft/signalr';
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { describe, it } from 'node:test';
import { firstValueFrom } from 'rxjs';
import { WebSocketServer } from 'ws';

const { Chat, HUB_URL } = recipe('Chat', { '@microsoft/signalr': signalr });

const frame = (message: object) => `${JSON.stringify(message)}\x1e`;

/** A hub that takes only live tokens, and greets each connection by its user's name. */
async function startHub(t, mock) {
  const { server, url } = await listen(t, async (request, response) => {
    if (!(await userOf(mock, request))) return void response.writeHead(401).end();
    const availableTransports = [{ transport: 'WebSockets', transferFormats: ['Text'] }];
    response.end(JSON.stringify({ connectionId: 'one', availableTransports }));
  });
  const sockets = new WebSocketServer({ server });
  sockets.on('connection', (socket, request) =>
    socket.once('message', async () => {
      const greeting = `Hello, ${await userOf(mock, request)}`;
      socket.send(frame({}) + frame({ type: 1, target: 'message', arguments: [greeting] }));
    }),
  );
  return { url, connections: () => [...sockets.clients] };
}

async function startChat(t) {
  const mock = await startMock(t);
  const hub = await startHub(t, mock);
  const app = startApp(t, mock, [{ provide: HUB_URL, useValue: hub.url }]);
  const { messages } = TestBed.inject<any>(Chat);
  const greetingAfter = async (act: () => unknown) => {
    const greeting = firstValueFrom(messages);
    await act();
    TestBed.tick();
    return greeting;
  };
  return { ...app, mock, hub, greetingAfter };
}

describe("the manual's recipe for SignalR", { timeout: 30_000 }, () => {
  it('has one connection for each login, and none after a logout', async (t) => {
    const { session, logIn, hub, greetingAfter } = await startChat(t);
    assert.equal(await greetingAfter(() => logIn('demo')), 'Hello, demo');
    const demoLeft = once(hub.connections()[0], 'close');
    assert.equal(await greetingAfter(() => logIn('other')), 'Hello, other');
    await demoLeft;

    const otherLeft = once(hub.connections()[0], 'close');
    await session.logout();
    TestBed.tick();
    await otherLeft;
    assert.deepEqual(hub.connections(), []);
  });

  it('reconnects with a renewed token', async (t) => {
    const { logIn, mock, hub, greetingAfter } = await startChat(t);
    await greetingAfter(() => logIn('demo'));
    // The mock API runs in this process, so its clock moves too.
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 3_600_000 });
    assert.equal(await greetingAfter(() => hub.connections()[0].terminate()), 'Hello, demo');
    assert.equal((await mock.counts()).refreshes, 1);
  });
});

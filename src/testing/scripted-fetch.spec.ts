import { settle } from '../lib/session.fixture';
import { setUp, withoutTimers } from './kit.fixture';

describe('session.fetch under provideAuthTesting', () => {
  const claims = { sub: '1' };
  const refusal = { status: 401, statusText: 'Unauthorized' };
  withoutTimers();

  it('is answered by HttpTestingController, and never by the network', async () => {
    const realFetch = spyOn(window, 'fetch');
    const { session, auth, network } = setUp({ claims });
    const call = session.fetch('/api/todos?a=1', { method: 'POST', body: 'milk' });
    const open = network.expectOne({ method: 'POST', url: '/api/todos?a=1' });
    expect(open.request.body).toBe('milk');
    expect(open.request.headers.get('Authorization')).toBe(`Bearer ${auth.accessToken}`);
    open.flush({ id: 1 }, { status: 201, statusText: 'Created', headers: { Location: '/1' } });
    const response = await call;
    expect([response.status, response.headers.get('Location')]).toEqual([201, '/1']);
    expect(await response.json()).toEqual({ id: 1 });
    expect(realFetch).not.toHaveBeenCalled();
  });

  it('waits for a held refresh', async () => {
    const { session, auth, network } = setUp({ claims });
    auth.expireToken();
    auth.holdRefresh();
    const call = session.fetch('/api/todos');
    await settle();
    network.expectNone('/api/todos');
    await auth.completeRefresh();
    network.expectOne('/api/todos').flush('text');
    expect(await (await call).text()).toBe('text');
  });

  it('is replayed after a 401, with the body of a Request', async () => {
    const { session, auth, network } = setUp({ claims });
    const request = new Request('/api/todos', { method: 'PUT', body: 'milk' });
    const call = session.fetch(request);
    async function next() {
      for (;;) {
        const [open] = network.match(request.url);
        if (open) return open;
        await settle();
      }
    }
    (await next()).flush(null, refusal);
    const replay = await next();
    expect([replay.request.body, auth.refreshCount]).toEqual(['milk', 1]);
    replay.flush(null);
    expect((await call).status).toBe(204);
  });

  it('resolves with an error status, and rejects on a network error', async () => {
    const { session, network } = setUp({ claims });
    const [failed, lost] = [session.fetch('/api/a'), session.fetch('/api/b')];
    network.expectOne('/api/a').flush({ why: 'full' }, { status: 507, statusText: 'Full' });
    network.expectOne('/api/b').error(new ProgressEvent('error'));
    await expectAsync(lost).toBeRejectedWithError(TypeError);
    expect([(await failed).status, await (await failed).json()]).toEqual([507, { why: 'full' }]);
  });

  it('is cancelled by its signal', async () => {
    const { session, network } = setUp({ claims });
    const control = new AbortController();
    const call = session.fetch('/api/todos', { signal: control.signal });
    const open = network.expectOne('/api/todos');
    control.abort('enough');
    await expectAsync(call).toBeRejectedWith('enough');
    expect(open.cancelled).toBeTrue();
  });
});

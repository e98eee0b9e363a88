import { bearerBackend, cookieBackend, slidingBackend } from '../index';
import { pair, settle, signedIn } from '../session.fixture';

const WITH_A_GET = {
  "slidingBackend's probe": () => slidingBackend(),
  "cookieBackend's profile": () => cookieBackend(),
  'a refresh by GET': () => bearerBackend({ refreshMethod: 'GET' }),
};

for (const [name, backend] of Object.entries(WITH_A_GET)) {
  describe(name, () => {
    /** The GET of each of two refreshes. */
    async function twoGets(apiUrl: string) {
      const app = await signedIn({ apiUrl, backend: backend() });
      async function refresh(round: number) {
        const done = app.session.refresh();
        await settle();
        for (const post of app.network.match({ method: 'POST' })) post.flush({});
        await settle();
        const get = app.network.expectOne({ method: 'GET' });
        get.flush(pair(round));
        await done;
        return get.request;
      }
      return [await refresh(2), await refresh(3)];
    }

    it("tells every cache to keep out, and keeps its URL, on the app's origin", async () => {
      const [{ headers, url, urlWithParams, transferCache }] = await twoGets('/api');
      expect(headers.get('Cache-Control')).toBe('no-cache, no-store');
      expect([headers.has('ngsw-bypass'), transferCache]).toEqual([true, false]);
      expect(urlWithParams).toBe(url);
    });

    it('has a new URL each time, and no header for CORS to allow, on another origin', async () => {
      const [first, second] = await twoGets('https://api.example.com');
      expect(first.params.keys()).toEqual(['ngsw-bypass']);
      expect(second.urlWithParams).not.toBe(first.urlWithParams);
      expect(first.headers.keys().filter((key) => key !== 'Authorization')).toEqual([]);
    });
  });
}

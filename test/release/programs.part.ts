import assert from 'node:assert/strict';
import { describe, test, type TestContext } from 'node:test';
import { visitor, type Version } from './browser.fixture';
import { FLAGS, useCommand, useDialects, useRoutes } from './mock-programs.fixture';
import { startMock } from './mock.fixture';
import { departures, NEEDS_RELEASE, RELEASE, TODAY } from './release.fixture';
import { typeErrors } from './types.fixture';

async function useLibrary(t: TestContext, version: Version) {
  const { open } = await visitor(t);
  return (await open('program', version)).evaluate('run()');
}

describe('a program written against the release', () => {
  test('compiles', NEEDS_RELEASE, () => {
    assert.deepEqual(typeErrors(), []);
  });

  test(
    'sabotage: a lost option, a lost reason and a changed result are noticed',
    NEEDS_RELEASE,
    () => {
      const errors = typeErrors(`
      export type RoutingOptions = Omit<real.RoutingOptions, 'homeUrl'>;
      export type SessionEndReason = Exclude<real.SessionEndReason, 'idle'>;
      export declare const memoryStorage: () => Promise<real.TokenStorage>;`).join('\n');
      assert.match(errors, /^type RoutingOptions/m);
      assert.match(errors, /^type SessionEndReason/m);
      assert.match(errors, /^const memoryStorage/m);
    },
  );

  test('sees the library behave as it did', NEEDS_RELEASE, async (t) => {
    const released = await useLibrary(t, { root: RELEASE });
    assert.deepEqual(departures(released, await useLibrary(t, { root: TODAY })), []);

    await t.test('sabotage: an option that is ignored is noticed', async (t) => {
      const sabotage = `export const bodyBackend = (options) =>
        real.bodyBackend({ ...options, extraFields: undefined });`;
      const found = departures(released, await useLibrary(t, { root: TODAY, sabotage }));
      assert.match(found.join('\n'), /^backend body with options > expiry > requests/m);
    });
  });

  for (const [what, use] of Object.entries({ routes: useRoutes, dialects: useDialects })) {
    test(`gets the same answers from the mock's ${what}`, NEEDS_RELEASE, async (t) => {
      const run = async (root: string, options = {}) =>
        use((await startMock(t, root, options)).call);
      const released = await run(RELEASE);
      assert.deepEqual(departures(released, await run(TODAY)), []);

      await t.test('sabotage: another default is noticed', async () => {
        const found = departures(released, await run(TODAY, { accessTtl: 600 }));
        assert.match(found.join('\n'), /expiresIn: was 900, is 600/);
      });
    });
  }

  test("starts the mock with the release's flags", NEEDS_RELEASE, async (t) => {
    const inMemory = ['mock', '--port', '0', '--memory'];
    const run = (root: string, flags = FLAGS) =>
      Promise.all([useCommand(t, root, flags), useCommand(t, root, inMemory)]);
    const released = await run(RELEASE);
    assert.deepEqual(departures(released, await run(TODAY)), []);

    await t.test('sabotage: a flag that is ignored is noticed', async (t) => {
      const flags = FLAGS.filter((flag) => flag !== '--no-rotation');
      const found = departures(released[0], await useCommand(t, TODAY, flags));
      assert.match(found.join('\n'), /rotation: was false, is true/);
    });
  });
});

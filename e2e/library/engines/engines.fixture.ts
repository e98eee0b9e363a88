import type { TabSetup } from '../harness/page';
import { harnessPath, started } from '../harness/steps';
import { expect, test as base } from '../harness/tabs.fixture';
import { startChromium } from './chromium';
import type { Engine, Profile, Tab } from './engine';
import { startFirefox } from './firefox';
import { startSite, type Site } from './site';
import { startWebKit } from './webkit';

export * from '../harness/steps';
export { expect, type Tab, type TabSetup };

const ENGINES = { chromium: startChromium, firefox: startFirefox, webkit: startWebKit };

interface Fixtures {
  site: Site;
  profile: Profile;
  /** Opens a tab on the harness page. */
  open(setup?: TabSetup): Promise<Tab>;
  /** Logs in as demo, and opens tabs until there are `count`. */
  signedIn(count: number, setup?: TabSetup): Promise<Tab[]>;
}

/** For scenarios that run in every engine. The project's `browserName` says in which. */
export const test = base.extend<Fixtures, { engine: Engine }>({
  engine: [
    async ({ browserName, launchOptions }, use) => {
      const engine = await ENGINES[browserName](launchOptions);
      await use(engine);
      await engine.close();
    },
    { scope: 'worker', timeout: 120_000 },
  ],

  site: async ({ api, harnessDir }, use) => {
    const site = await startSite(harnessDir, api.url);
    await use(site);
    await site.close();
  },

  profile: async ({ engine, site }, use) => {
    const profile = await engine.newProfile(site);
    await use(profile);
    await profile.close();
    expect(profile.uncaught).toEqual([]);
  },

  open: ({ profile, site }, use) =>
    use((setup) => profile.newTab(site.url + harnessPath(setup)).then(started)),
});

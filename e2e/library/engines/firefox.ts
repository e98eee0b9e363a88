import type { Engine } from './engine';
import { findProgram } from './find-program';
import { remoteProfile } from './remote-profile';

const insecureHost = 'plain.test';

/** An ordinary Firefox, which Playwright cannot drive and Puppeteer can. */
export async function startFirefox(): Promise<Engine> {
  const { launch } = await import('puppeteer-core');
  const browser = await launch({
    browser: 'firefox',
    executablePath: findProgram('FIREFOX_BIN', ['firefox', 'firefox-esr'], 'firefox-esr'),
    timeout: 90_000,
    extraPrefsFirefox: {
      'network.dns.localDomains': insecureHost,
      // All tabs but one are in the background, where they could not act at the same instant.
      'dom.min_background_timeout_value': 4,
      'dom.min_background_timeout_value_without_budget_throttling': 4,
      'dom.timeout.enable_budget_timer_throttling': false,
      'browser.sessionhistory.max_total_viewers': 4,
      'fission.bfcacheInParent': true,
      'network.websocket.delay-failed-reconnects': false,
    },
  });
  const bidi = browser['connection'];

  async function openWindow(url: string) {
    const { result } = await bidi.send('browsingContext.create', { type: 'tab', background: true });
    const { context } = result;
    await bidi.send('browsingContext.navigate', { context, url, wait: 'none' });
    return { close: () => bidi.send('browsingContext.close', { context }) };
  }

  return {
    insecureHost,
    newProfile: async (site) => remoteProfile(site, openWindow),
    close: () => browser.close(),
  };
}

import chromeLauncher from 'karma-chrome-launcher';
import firefoxLauncher from 'karma-firefox-launcher';
import jasmine from 'karma-jasmine';
import { browserFlags, findBrowser } from './scripts/find-browser.mjs';

export default function configure(config) {
  process.env.CHROME_BIN = findBrowser();
  config.set({
    frameworks: ['jasmine'],
    plugins: [jasmine, chromeLauncher, firefoxLauncher],
    reporters: ['dots'],
    listenAddress: '127.0.0.1',
    hostname: '127.0.0.1',
    browsers: ['Headless'],
    customLaunchers: { Headless: { base: 'ChromeHeadless', flags: browserFlags } },
    client: { jasmine: { failSpecWithNoExpectations: true } },
  });
}

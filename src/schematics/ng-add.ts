import type { Rule } from '@angular-devkit/schematics';
import { findApp } from './app';
import { addLoginPage } from './login-page';
import { addMockScript } from './mock-script';
import { checkApiUrl, PACKAGE, type Options } from './options';
import { manualSteps } from './provider-code';
import { CannotEdit } from './source-file';
import { isWired, wireApp } from './wire-app';
import { serveWorker } from './worker-asset';

/** Either the app's source is wired whole, or it is left as it was and the steps are printed. */
export function ngAdd(options: Options): Rule {
  return async (tree, { logger }) => {
    checkApiUrl(options.apiUrl);
    const app = await findApp(tree, options.project);
    if (isWired(app)) {
      logger.info(`${app.name} has provideAuth() already. Change its settings there.`);
    } else {
      try {
        wireApp(tree, app, options);
      } catch (error) {
        if (!(error instanceof CannotEdit)) throw error;
        logger.warn(`${error.message}\n\n${manualSteps(options, app.name)}`);
      }
    }
    if (options.loginPage) addLoginPage(tree, app, logger);
    addMockScript(tree, options, logger);
    const usesWorker = app.importersOf(PACKAGE, 'withRefreshWorker').length > 0;
    return options.refreshWorker && usesWorker ? serveWorker(app) : undefined;
  };
}

import type { Rule } from '@angular-devkit/schematics';
import { updateWorkspace } from '@schematics/angular/utility';
import type { App } from './app';
import { PACKAGE } from './options';

/** Served from the package, so that the file is always of the installed version. */
export const WORKER_ASSET = {
  glob: `${PACKAGE}-worker.js`,
  input: `node_modules/${PACKAGE}/dist/worker`,
};

/** Has every build of the app put the refresh worker beside index.html. */
export function serveWorker(app: App): Rule {
  return (_, { logger }) =>
    updateWorkspace(({ projects }) => {
      const build = projects.get(app.name)?.targets.get('build');
      if (!build) {
        const { input, glob } = WORKER_ASSET;
        logger.warn(`${app.name} has no build target. Serve ${input}/${glob} beside index.html.`);
        return;
      }
      build.options ??= {};
      build.options['assets'] ??= [];
      // A configuration's own list replaces the common one.
      for (const options of [build.options, ...Object.values(build.configurations ?? {})]) {
        const assets = options?.['assets'];
        if (!Array.isArray(assets) || JSON.stringify(assets).includes(WORKER_ASSET.glob)) continue;
        assets.push({ ...WORKER_ASSET });
      }
    });
}

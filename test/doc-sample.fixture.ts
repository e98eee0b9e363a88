// Runs the manual's samples in Node, in an app that takes itself to be in a browser.
import '@angular/compiler';
import * as core from '@angular/core';
import { TestBed, TestComponentRenderer } from '@angular/core/testing';
import { platformServer, ServerModule } from '@angular/platform-server';
import { transformSync } from 'esbuild';
import * as library from 'ngx-jwt-session';
import * as rxjs from 'rxjs';

const PACKAGES = { '@angular/core': core, 'ngx-jwt-session': library, rxjs };

TestBed.initTestEnvironment(ServerModule, platformServer());

/** What a TypeScript sample exports. It sees `globals` in place of the real ones. */
export function exportsOf(sample: string, globals = {}) {
  const { code } = transformSync(sample, {
    loader: 'ts',
    format: 'cjs',
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  });
  const module = { exports: {} as any };
  const scope = { module, require: (id) => PACKAGES[id], ...globals };
  new Function(...Object.keys(scope), code)(...Object.values(scope));
  return module.exports;
}

/** Replaces TestBed's app with a new one at `baseURI`. */
export function newApp(baseURI: string, providers: unknown[]) {
  Object.assign(globalThis, { document: { baseURI } });
  TestBed.resetTestingModule().configureTestingModule({
    providers: [
      { provide: core.PLATFORM_ID, useValue: 'browser' },
      // TestBed's teardown asks for this, and platform-server's own needs a further package.
      TestComponentRenderer,
      providers,
    ],
  });
}

import { mergeApplicationConfig } from '@angular/core';
import { bootstrapApplication, type BootstrapContext } from '@angular/platform-browser';
import { provideServerRendering, withRoutes } from '@angular/ssr';
import { serverRoutes } from '../../../.tmp/ssr/server-routes';
import { config } from './config';
import { Root } from './pages';

const providers = [provideServerRendering(withRoutes(serverRoutes))];

export default (context: BootstrapContext) =>
  bootstrapApplication(Root, mergeApplicationConfig(config, { providers }), context);

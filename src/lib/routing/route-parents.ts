import type { Route, Routes } from '@angular/router';

/** The router keeps what `loadChildren` gave in this field, and has no public way to read it. */
const childrenOf = (route: Route & { _loadedRoutes?: Routes }) =>
  route.children ?? route._loadedRoutes ?? [];

/** The routes above `wanted`, outermost first. Undefined if it is not to be found below `routes`. */
export function parentsOf(wanted: Route, routes: Routes): Route[] | undefined {
  for (const route of routes) {
    if (route === wanted) return [];
    const below = parentsOf(wanted, childrenOf(route));
    if (below) return [route, ...below];
  }
  return undefined;
}

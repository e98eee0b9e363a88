import { InjectionToken } from '@angular/core';
import type { Route, Router, UrlTree } from '@angular/router';
import type { AuthSession } from '../session/auth-session';
import type { RoutingOptions } from './routing-options';

/** Says where to go instead of `target`, or nothing if the user may be there. */
export type Rule = (routing: Routing, target: UrlTree) => UrlTree | undefined;

/** What the guards work with. */
export interface Routing {
  readonly session: AuthSession;
  readonly router: Router;
  readonly urls: Required<RoutingOptions>;
  /**
   * Notes a rule that the route was entered by, in place of an earlier one of that name. Rules are
   * noted as guards run, so that a guard wrapped in one of the app's own is found too.
   */
  note(route: Route, name: unknown, rule: Rule): void;
  /** Asks the noted rules again, because something that they read has changed. */
  recheck(): void;
}

export const ROUTING = /* @__PURE__ */ new InjectionToken<Routing>('withRouting()');

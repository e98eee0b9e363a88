import { inject } from '@angular/core';
import { of } from 'rxjs';
import { AuthError } from '../core/auth-error';
import { AuthSession } from '../session/auth-session';
import { admissions } from './admissions';
import { guard, type AuthGuard } from './guards';
import { turnAway } from './redirects';
import type { Rule } from './routing';

/** As `authGuard`, and sends a user who has none of the roles to the forbidden page. */
export function roleGuard(...roles: string[]): AuthGuard {
  if (!roles.length || roles.some((role) => typeof role !== 'string')) {
    throw new AuthError('invalid_config', `Name the roles: roleGuard('ADMIN', 'MODERATOR').`);
  }
  const rule: Rule = (routing, target) =>
    routing.session.hasRole(...roles) ? undefined : turnAway(routing, target);
  const check: AuthGuard = (route) => guard(route, rule, `roles ${JSON.stringify(roles)}`);
  admissions.set(check, () => of(inject(AuthSession).hasRole(...roles)));
  return check;
}

import { inject } from '@angular/core';
import { AuthUser } from 'ngx-jwt-session';
import { Role } from './session';

/** An account, as an admin sees it. */
export interface User {
  id: number;
  username: string;
  role: Role;
  disabled: boolean;
  createdAt: string;
}

/** The signed-in user's own account. */
export interface OwnUser extends Omit<User, 'disabled'> {
  permissions: string[];
}

export function injectUser(): AuthUser<OwnUser> {
  return inject<AuthUser<OwnUser>>(AuthUser);
}

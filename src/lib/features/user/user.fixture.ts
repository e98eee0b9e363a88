import { TestBed } from '@angular/core/testing';
import { AuthUser, withUser, type UserOptions } from '../../index';

export interface Me {
  name: string;
  permissions: string[];
}

export const ME = '/api/me';
export const me = (name: string, ...permissions: string[]): Me => ({ name, permissions });

export const withMe = (options: UserOptions<Me> = {}) =>
  withUser<Me>({
    load: (http) => http.get<Me>(ME),
    permissions: (user) => user.permissions,
    ...options,
  });

export const injectUser = () => TestBed.inject<AuthUser<Me>>(AuthUser);

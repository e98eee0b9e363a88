import { inject, Injector, PendingTasks, signal } from '@angular/core';
import { of } from 'rxjs';
import { AuthError } from '../lib/core/auth-error';
import type { UserOptions } from '../lib/features/user/user-options';
import { USER_SOURCE } from '../lib/features/user/user-source';
import { AuthSession } from '../lib/session/auth-session';
import type { Account } from './scripted-backend';

/** Gives `AuthUser` its value without a request, also beside a `withUser` of the test's own. */
export class ScriptedUser {
  /** Asked late, because the user's source is made from `options`. */
  readonly #injector = inject(Injector);
  readonly #permissions = signal<readonly string[]>([]);
  #user: object | undefined;

  /** The kit's own `withUser`. */
  readonly options: UserOptions<object> = {
    load: () => of(this.#user ?? inject(AuthSession).claims() ?? {}),
    permissions: () => this.#permissions(),
  };

  get #source() {
    return this.#injector.get(USER_SOURCE);
  }

  get #isReplaced() {
    return this.#source.permissionsOf !== this.options.permissions;
  }

  /** Throws if the permissions would have no effect, or not the one that was meant. */
  check(permissions: readonly string[] | undefined): void {
    if (permissions === undefined) return;
    if (!Array.isArray(permissions) || permissions.some((name) => typeof name !== 'string')) {
      throw new AuthError('invalid_config', `permissions is a list of names: ['billing:read'].`);
    }
    if (this.#isReplaced) {
      throw new AuthError(
        'invalid_config',
        'Your own withUser() reads the permissions from the user, so give them as part of `user`.',
      );
    }
  }

  /** For a login that is about to take effect. */
  expect(login: string, { claims, user, permissions = [] }: Account): void {
    this.#user = user;
    this.#permissions.set([...permissions]);
    const known = user ?? (this.#isReplaced ? undefined : claims);
    if (known) this.#source.expect(login, known);
  }

  setPermissions(permissions: readonly string[]): void {
    this.check(permissions);
    this.#permissions.set([...permissions]);
    // The guards are asked again when the user changes.
    const { value } = this.#source.state();
    if (value === null) return;
    // Their navigation begins a moment later, and `whenStable()` has to wait for it.
    const release = this.#injector.get(PendingTasks).add();
    this.#source.set(value);
    queueMicrotask(release);
  }
}

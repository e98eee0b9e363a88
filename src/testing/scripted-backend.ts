import { BehaviorSubject, filter, map, of, take, throwError } from 'rxjs';
import { HttpErrorResponse } from '@angular/common/http';
import type { AuthBackend } from '../lib/backends/auth-backend';
import type { Tokens } from '../lib/core/tokens';

/** A token server in memory that answers as the test has told it to. */
export class ScriptedBackend implements AuthBackend {
  readonly verdict = new BehaviorSubject<'hold' | 'complete' | 'refuse'>('complete');
  /** The claims of the next login, or the error that it fails with. */
  nextLogin: object = { sub: 'test-user' };
  /** The claims that the next refresh changes to. */
  nextClaims: object | undefined;
  refreshCount = 0;
  #issued = 0;

  /** The tokens have no lifetime, so no clock, real or fake, expires them behind a test's back. */
  issue(claims?: object): Tokens {
    const n = ++this.#issued;
    return { accessToken: `test-access-${n}`, refreshToken: `test-refresh-${n}`, claims };
  }

  login() {
    const outcome = this.nextLogin;
    return outcome instanceof HttpErrorResponse
      ? throwError(() => outcome)
      : of(this.issue(outcome));
  }

  refresh() {
    this.refreshCount++;
    return this.verdict.pipe(
      filter((verdict) => verdict !== 'hold'),
      take(1),
      map((verdict) => {
        const claims = this.nextClaims;
        this.nextClaims = undefined;
        if (verdict === 'complete') return this.issue(claims);
        this.verdict.next('complete');
        throw new HttpErrorResponse({ status: 400, error: { error: 'invalid_grant' } });
      }),
    );
  }
}

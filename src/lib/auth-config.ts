import type { HttpErrorResponse, HttpHeaders } from '@angular/common/http';
import type { EnvironmentProviders, Provider } from '@angular/core';
import type { AuthBackend } from './backends/auth-backend';
import type { TokenStorage } from './core/token-storage';

export interface AuthConfig {
  /** Only URLs under these get the token. The backends' paths hang off the first. */
  apiUrl: string | string[];
  backend: AuthBackend;
  /** Under `apiUrl`, yet passed through untouched. A string also covers everything below it. */
  blockedUrls?: (string | RegExp)[];
  /** Default: `indexedDbStorage()`. */
  storage?: TokenStorage;
  /** API errors that mean "signed out", such as one kind of 400. */
  endsSession?: (error: HttpErrorResponse) => boolean;
  /** API answers, successful ones too, that mean "token expired". Default: status 401. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in HttpErrorResponse.error
  needsRefresh?: (answer: { status: number; headers: HttpHeaders; body: any }) => boolean;
  /** Default: `Authorization`. */
  headerName?: string;
  /** Default: `Bearer`. The empty string sends the bare token. */
  scheme?: string;
  /** The claim that holds a role or a list of them, or a way to find it. Default: `roles`, else `role`. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the caller knows their claims
  rolesClaim?: string | ((claims: any) => string | readonly string[] | null | undefined);
  /** The longest wait for a login, or for a refresh with all its tries. Default: 30 000. */
  timeoutMs?: number;
  /** The longest wait for one refresh call. Default: half of `timeoutMs`. */
  tryTimeoutMs?: number;
  /** Keeps the sessions of several apps on one origin apart. Default: `ngx-jwt-session`. */
  namespace?: string;
}

/** An optional part of `provideAuth`, as made by `withRouting` and `withIdleTimeout`. */
export interface AuthFeature {
  readonly providers: (Provider | EnvironmentProviders)[];
}

import type { HttpRequest } from '@angular/common/http';
import type { BackendOptions } from './endpoints';

export interface CookieBackendOptions extends BackendOptions {
  /** Where the claims come from when script sees no token. Null: nowhere. Default: `/auth/profile`. */
  profilePath?: string | null;
  /** Finds the claims in the profile's answer; none means a guest. Default: the whole answer. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the caller knows their backend
  readClaims?: (body: any) => object | null | undefined;
  /** Asks the server at start whether it has begun a session, as after a social login. */
  discover?: boolean;
  /** The readable cookie with the XSRF token, or a way to get the token. Default: `XSRF-TOKEN`. */
  xsrfCookie?: string | (() => string | null | undefined);
  /** The same for the refresh, and for a logout without `logoutWithBearer`. Default: `xsrfCookie`. */
  refreshXsrfCookie?: string | (() => string | null | undefined);
  /** Default: `X-XSRF-TOKEN`. */
  xsrfHeader?: string;
  /** Which of the app's requests take cookies to another origin. Default: all under `apiUrl`. */
  withCredentials?: boolean | ((request: HttpRequest<unknown>) => boolean);
}

export interface RoutingOptions {
  /** Where a signed-out user is sent, with `?returnUrl=`. Default: `/login`. */
  loginUrl?: string;
  /** Where a login leads when there is no return URL. Default: `/`. */
  homeUrl?: string;
  /** Where a signed-in user without the role or permission is sent. Default: `/forbidden`. */
  forbiddenUrl?: string;
}

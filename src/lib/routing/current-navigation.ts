import type { Navigation, Router } from '@angular/router';

/** The navigation that is under way, if any. */
export function currentNavigation(router: Router): Navigation | null {
  if (router.currentNavigation) return router.currentNavigation();
  // The signal came in Angular 20.2, so 20.0 and 20.1 have only the method that it replaces.
  const older: { getCurrentNavigation(): Navigation | null } = router;
  return older.getCurrentNavigation();
}

// In gzip bytes. `npm run bench` holds a size to its target, and `npm test` fails above its ceiling.

/** What session, interceptor, one backend, routing and a guard add to an app. */
export const LIBRARY = { target: 9500, ceiling: 19_000 };

/** The initial JavaScript of the app. */
export const APP = { target: 115_000, ceiling: 122_000 };

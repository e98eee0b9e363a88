import type { Observable } from 'rxjs';

/** Emits once whether the signed-in user would be let in. Runs in an injection context. */
export type Admission = () => Observable<boolean>;

/** For preloading: a way to ask a guard that needs no navigation, and redirects nobody. */
export const admissions = /* @__PURE__ */ new WeakMap<object, Admission>();

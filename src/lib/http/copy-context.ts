import { HttpContext } from '@angular/common/http';

/** Contexts are mutable, and an app may share one among its requests. */
export function copyContext(original: HttpContext): HttpContext {
  const copy = new HttpContext();
  for (const key of original.keys()) copy.set(key, original.get(key));
  return copy;
}

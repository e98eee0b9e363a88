import type { HttpRequest } from '@angular/common/http';
import { fingerprint } from '../core/fingerprint';
import type { SessionRecord } from '../core/session-record';
import { claimsOf, isObject } from '../core/tokens';

type Request = HttpRequest<unknown>;

/**
 * `retry()` on an HttpClient call runs the interceptors anew, perhaps after another user has logged
 * in. So a request that changes something belongs to its user until it has succeeded. One that only
 * reads belongs to whoever is signed in, which keeps polls going.
 */
export interface RequestOwners {
  /** The record under which this attempt counts as made. */
  claim(request: Request, current: SessionRecord): SessionRecord;
  release(request: Request): void;
}

export const isSafe = ({ method }: Request) => /^(GET|HEAD|OPTIONS|QUERY)$/.test(method);

/** Earlier interceptors clone the request for each attempt, but these parts stay the same objects. */
const partsOf = ({ params, body }: Request) => [params, body].filter(isObject);

const isSameCall = (a: Request, b: Request) =>
  a.context === b.context &&
  a.method === b.method &&
  a.url === b.url &&
  fingerprint(a.body) === fingerprint(b.body);

export function createOwners(): RequestOwners {
  const attempts = new WeakMap<object, { request: Request; owner: SessionRecord }>();

  function isSameUser(a: SessionRecord, b: SessionRecord) {
    if (b.ended) return false;
    if (a.login === b.login) return true;
    const subject = claimsOf(a)?.['sub'];
    return subject != null && subject === claimsOf(b)?.['sub'];
  }

  return {
    claim(request, current) {
      if (isSafe(request)) return current;
      for (const part of partsOf(request)) {
        const earlier = attempts.get(part);
        const isForeign = earlier && !isSameUser(earlier.owner, current);
        if (isForeign && isSameCall(earlier.request, request)) return earlier.owner;
        if (!current.ended) attempts.set(part, { request, owner: current });
      }
      return current;
    },
    release(request) {
      if (!isSafe(request)) partsOf(request).forEach((part) => attempts.delete(part));
    },
  };
}

import { METHODS, validateHeaderName, validateHeaderValue } from 'node:http';
import { ApiError } from '../http/api-error';
import { routePath } from '../http/route-path';
import { field, flag, isObject, optional, readOnlyFields, whole } from '../input/fields';
import type { JsonObject, Values } from '../input/fields';
import { waitTime } from './settings';

const MAX_PENDING = 1000;
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(; *[\w-]+=[\w.-]+)*$/;

function areHeaders(value: unknown): boolean {
  if (!isObject(value)) return false;
  try {
    return Object.entries(value).every(([name, content]) => {
      validateHeaderName(name);
      validateHeaderValue(name, String(content));
      // Express throws on a media type that it cannot parse.
      if (name.toLowerCase() === 'content-type') return MEDIA_TYPE.test(String(content));
      return typeof content === 'string' || typeof content === 'number';
    });
  } catch {
    return false;
  }
}

const FAULT = {
  path: field<string>(
    '"refresh", or a path such as /todos without a query',
    (value) => value === 'refresh' || (typeof value === 'string' && /^\/[^?#\s]*$/.test(value)),
  ),
  method: optional(
    field<string>(
      'an HTTP method',
      (value) => typeof value === 'string' && METHODS.includes(value.toUpperCase()),
    ),
  ),
  count: optional(whole(1)),
  status: optional(whole(200, 599)),
  body: field<unknown>('anything', () => true),
  headers: optional(
    field<Record<string, string | number>>('an object of valid headers', areHeaders),
  ),
  delay: optional(waitTime),
  hold: optional(waitTime),
  hang: optional(flag),
  drop: optional(flag),
};

export type Fault = Values<typeof FAULT> & { count: number };

/** A request, as far as a fault asks about it. */
interface Call {
  method: string;
  /** As it was sent, and as it was rewritten. */
  paths: string[];
  isRefresh: boolean;
}

/** The faults that wait for a request, oldest first. */
export class Faults {
  #pending: Fault[] = [];

  add(input: JsonObject): Fault {
    const values = readOnlyFields(input, FAULT);
    const { status, body, headers, delay, hold, hang, drop } = values;
    if (body !== undefined && !status) throw invalid('A fault with a body needs a status.');
    if ([status, headers, delay, hold, hang, drop].every((effect) => effect === undefined)) {
      throw invalid('A fault needs a status, headers, delay, hold, hang or drop.');
    }
    if (this.#pending.length >= MAX_PENDING) {
      throw invalid(`${MAX_PENDING} faults are waiting already. DELETE /_mock/faults clears them.`);
    }
    const fault = { ...values, count: values.count ?? 1 };
    this.#pending.push(fault);
    return fault;
  }

  /** Uses up one call of the first fault that fits the request. */
  take(call: Call): Fault | undefined {
    const fault = this.#pending.find(
      ({ path, method = call.method }) =>
        method.toUpperCase() === call.method &&
        (path === 'refresh' ? call.isRefresh : call.paths.map(routePath).includes(routePath(path))),
    );
    if (fault && --fault.count === 0) this.#pending.splice(this.#pending.indexOf(fault), 1);
    return fault;
  }

  clear(): void {
    this.#pending = [];
  }
}

const invalid = (message: string) => new ApiError(400, 'validation', message);

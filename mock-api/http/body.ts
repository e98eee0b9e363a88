import express, { type Request, type RequestHandler } from 'express';
import { isDeeperThan } from '../input/depth';
import { isObject } from '../input/fields';
import { ApiError } from './api-error';

/** As in json-server 0.17. */
const MAX_MB = 10;
const MAX_BYTES = MAX_MB * 1024 * 1024;
/** Far below the depth at which saving or searching a row would overflow the stack. */
const MAX_DEPTH = 64;

const parseJson = express.json({ limit: MAX_BYTES, strict: false, type: () => true });
const parseForm = express.urlencoded({
  limit: MAX_BYTES,
  extended: false,
  // `curl -d` labels JSON as a form, which would be saved as one field with a very odd name.
  verify(_req, _res, bytes) {
    if (/^\s*[{[]/.test(bytes.toString('latin1', 0, 100))) throw wrongType();
  },
});

const tooLarge = () => new ApiError(413, 'too_large', `The body is larger than ${MAX_MB} MB.`);
const wrongType = () =>
  new ApiError(415, 'unsupported_type', 'Send the body as Content-Type: application/json.');

export const notAnObject = () => new ApiError(400, 'bad_body', 'The body must be a JSON object.');

/**
 * Leaves an object or a list in `req.body`, or fails with a 4xx that names what is wrong with the
 * body. json-server 1 takes no list, and reads JSON under any label, such as the `text/plain` that
 * `fetch` adds.
 */
export function bodyReader({ asVersion1 = false } = {}): RequestHandler {
  const parserFor = (req: Request) => {
    if (req.is('urlencoded')) return parseForm;
    if (asVersion1 || req.is(['json', '+json'])) return parseJson;
    throw wrongType();
  };
  return (req, res, next) => {
    req.body = {};
    const length = Number(req.headers['content-length'] ?? 0);
    if (length === 0 && !req.headers['transfer-encoding']) return next();
    if (length > MAX_BYTES) throw tooLarge();
    parserFor(req)(req, res, (error?: unknown) => {
      if (error) next(explain(error));
      else if (asVersion1 && Array.isArray(req.body)) next(notAnObject());
      else next(problemOf(req.body));
    });
  };
}

/** Only the collections take a list. */
export function requireObjectBody(req: Request): void {
  if (!isObject(req.body)) throw notAnObject();
}

function explain(error: unknown): ApiError {
  const { type, status = 400, message } = error as Error & { type?: string; status?: number };
  if (type === 'entity.verify.failed') return wrongType();
  if (type === 'entity.too.large') return tooLarge();
  // The parser's own message quotes the body, which may hold a password.
  if (type === 'entity.parse.failed') {
    return new ApiError(400, 'malformed_json', 'The body is not valid JSON.');
  }
  return new ApiError(status, 'bad_body', `The body cannot be read: ${message}.`);
}

function problemOf(body: unknown): ApiError | undefined {
  if (typeof body !== 'object' || body === null) return notAnObject();
  return isDeeperThan(MAX_DEPTH, body)
    ? new ApiError(400, 'bad_body', `The body is nested more than ${MAX_DEPTH} levels deep.`)
    : undefined;
}

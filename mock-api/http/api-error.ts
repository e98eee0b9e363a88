/** A failure that the caller is meant to read. It is answered as `{ error, msg, fields? }`. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly extras: { fields?: Record<string, string>; headers?: Record<string, string> } = {},
  ) {
    super(message);
  }
}

export const forbidden = (message: string) => new ApiError(403, 'forbidden', message);

export const notFound = (message: string) => new ApiError(404, 'not_found', message);

// RFC 6750 section 3.1: a request without credentials gets a challenge without an error code.
export const missingToken = () =>
  new ApiError(401, 'missing_token', 'This route needs a token. Log in first.', {
    headers: { 'WWW-Authenticate': 'Bearer realm="mock-api"' },
  });

class InvalidToken extends ApiError {
  constructor(reason: string) {
    super(401, 'invalid_token', reason, {
      headers: {
        'WWW-Authenticate': `Bearer realm="mock-api", error="invalid_token", error_description="${reason}"`,
      },
    });
  }
}

export const invalidToken = (reason: string): ApiError => new InvalidToken(reason);

/** The one refusal that a refresh can mend. */
export class ExpiredToken extends InvalidToken {
  constructor() {
    super('The access token has expired.');
  }
}

export const hasCode = (error: unknown, ...codes: string[]): error is ApiError =>
  error instanceof ApiError && codes.includes(error.code);

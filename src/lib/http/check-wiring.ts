import { HttpBackend, type HttpRequest } from '@angular/common/http';
import { inject } from '@angular/core';
import { GATE } from './gate';

/**
 * Warns of the first API request that goes out without the token because the interceptor is not
 * wired. Angular does not tell which interceptors it has. Runs in development builds only.
 */
export function checkWiring(): void {
  const gate = inject(GATE);
  const backend = inject(HttpBackend, { optional: true });
  if (!backend) return;
  const handle = backend.handle.bind(backend);
  let hasWarned = false;
  backend.handle = (request: HttpRequest<unknown>) => {
    const isSuspect = !gate.isWired && !hasWarned && !gate.state.current().ended;
    if (isSuspect && gate.rules()?.covers(request)) {
      hasWarned = true;
      console.warn(
        'provideAuth: an API request went out without the token. Add ' +
          'provideHttpClient(withInterceptors([authInterceptor])), or for the class ' +
          'AuthInterceptor, provideHttpClient(withInterceptorsFromDi()).',
      );
    }
    return handle(request);
  };
}

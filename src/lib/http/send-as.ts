import {
  HttpErrorResponse,
  HttpResponse,
  type HttpHandlerFn,
  type HttpRequest,
} from '@angular/common/http';
import { catchError, map, race } from 'rxjs';
import { AuthError } from '../core/auth-error';
import type { Renewing } from '../core/renewal';
import { hasOthersCookies, untilCookiesChange, whenCookiesAreSettled } from './cookie-care';
import type { Gate } from './gate';
import type { RequestRules } from './request-rules';
import {
  after,
  fail,
  fromCache,
  heldUntil,
  renewedSoon,
  withoutQuery,
  type Events,
} from './waiting';

/** Takes a request of one login to its answer: queue, send, and after a refusal the same once more. */
export function sendAs(
  login: string,
  request: HttpRequest<unknown>,
  next: HttpHandlerFn,
  { state }: Gate,
  rules: RequestRules,
): Events {
  const { core } = rules;
  const { usesCookies } = core.options.server;
  const since = request.timeout ? Date.now() : undefined;
  const { method, url, context } = request;
  const tell = (type: 'request_queued' | 'request_replayed') =>
    state.emit({ type, method, url: withoutQuery(url), context });

  /** Sends at once if the token is good, and else behind the one refresh. */
  function queue(replay: boolean): Events {
    const settled = usesCookies && whenCookiesAreSettled(core, request);
    return settled
      ? after(settled, request, () => renewAndSend(replay), since)
      : renewAndSend(replay);
  }

  function renewAndSend(replay: boolean): Events {
    const renewing = state.isLive(login) && core.renewal.beforeUse();
    if (!renewing) return send(replay);
    tell('request_queued');
    const renewed = behind(renewing, replay);
    if (replay || method !== 'GET') return renewed;
    return race(
      renewed,
      fromCache(renewing, () => send(false, false)),
    );
  }

  function behind(renewing: Renewing, replay: boolean): Events {
    const wait = rules.isOptional(request)
      ? renewedSoon(renewing)
      : renewing.usable.then(() => true);
    const goOn = (isRenewed: boolean) => (isRenewed ? send(replay) : withoutToken());
    return after(wait, request, goOn, since);
  }

  function send(replay: boolean, mayReplay = !replay): Events {
    if (!state.isLive(login)) return withoutToken();
    if (replay) tell('request_replayed');
    const sent = state.current();
    let events = next(rules.authorize(request, sent));
    if (usesCookies) events = untilCookiesChange(events, request, sent, core, state);
    return heldUntil(core.saving(), events).pipe(
      map((event) => {
        if (!(event instanceof HttpResponse)) return event;
        // Some backends report an expired token inside a 200.
        if (rules.review(request, event, sent, replay)) throw event;
        return event;
      }),
      catchError((answer: unknown) => {
        const isRefused =
          answer instanceof HttpErrorResponse
            ? rules.review(request, answer, sent, replay)
            : answer instanceof HttpResponse;
        if (isRefused && mayReplay) return queue(true);
        throw answer;
      }),
    );
  }

  function withoutToken(): Events {
    const isOthers = usesCookies && hasOthersCookies(state, login);
    if (isOthers || !rules.isOptional(request)) fail(request, new AuthError('session_ended'));
    return next(rules.asGuest(request));
  }

  return queue(false);
}

import { Fault, MockControl } from './mock-control';

/** The protected route that the lab fires at. */
export const TARGET_PATH = '/users/secret';

export interface Experiment {
  name: string;
  /** What the next burst will show. */
  lesson: string;
  /** Means nothing in a dialect that has no refresh call. */
  needsRefreshCall?: boolean;
  arm(mock: MockControl): Promise<unknown>;
}

function breakRefresh(fault: Omit<Fault, 'path'>): Pick<Experiment, 'arm' | 'needsRefreshCall'> {
  return {
    needsRefreshCall: true,
    arm: (mock) => Promise.all([mock.expireTokens(), mock.addFault({ path: 'refresh', ...fault })]),
  };
}

function answer400(error: string, msg: string): Experiment['arm'] {
  return (mock) => mock.addFault({ path: TARGET_PATH, status: 400, body: { error, msg } });
}

/** The fault holds the answer back; `MidRefreshReload` does the rest. */
export const RELOAD_IN_MID_REFRESH: Experiment = {
  name: 'Reload in mid-refresh',
  lesson:
    'The server spends a one-use refresh token, and the page reloads before the answer comes. A service worker keeps that answer for the new page, or the browser keeps its cookie.',
  ...breakRefresh({ hold: 2000 }),
};

export const EXPERIMENTS: { target: string; experiments: Experiment[] }[] = [
  {
    target: 'The token',
    experiments: [
      {
        name: 'Expire the token',
        lesson:
          'The server no longer takes the token. One renewal serves every request, and no caller sees an error.',
        arm: (mock) => mock.expireTokens(),
      },
      {
        name: 'Revoke the login',
        lesson:
          'The server refuses the renewal too. A refusal ends the session, and every waiting request fails.',
        arm: (mock) => mock.revokeLogins(),
      },
    ],
  },
  {
    target: 'The refresh, after an expiry',
    experiments: [
      {
        name: 'Slow it down',
        lesson:
          'The refresh takes two seconds. Requests queue behind it; none starts a second one.',
        ...breakRefresh({ delay: 2000 }),
      },
      {
        name: 'Fail it twice',
        lesson:
          'A 503 is not a refusal. The refresh is retried with back-off until it gets through.',
        ...breakRefresh({ status: 503, count: 2 }),
      },
      {
        name: 'Fail every try',
        lesson:
          'After three tries the requests fail, but you stay signed in. Fire again in five seconds.',
        ...breakRefresh({ status: 503, count: 3 }),
      },
      {
        name: 'Drop its answer',
        lesson:
          'The server rotates the token, but its answer is lost. The retry succeeds within the server’s grace period.',
        ...breakRefresh({ drop: true }),
      },
      RELOAD_IN_MID_REFRESH,
    ],
  },
  {
    target: 'The next answer',
    experiments: [
      {
        name: 'Ordinary 400',
        lesson: 'One request gets a validation error. It goes to its caller; the session is kept.',
        arm: answer400('validation', 'That input is not valid.'),
      },
      {
        name: 'Session-ending 400',
        lesson: 'One request gets the 400 that this app names in endsSession, so the session ends.',
        arm: answer400('session_invalid', 'This session is no longer valid.'),
      },
    ],
  },
];

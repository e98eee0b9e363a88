import { HttpErrorResponse, HttpRequest } from '@angular/common/http';
import type { Scheduler } from 'fast-check';
import { defer, type Subscription } from 'rxjs';
import { intercept } from '../../src/lib/http/auth-interceptor';
import { createRules } from '../../src/lib/http/request-rules';
import { createTokenServer } from '../../src/lib/http/token-server';
import { createSession } from '../../src/lib/core/session-core';
import { createState } from '../../src/lib/core/session-state';
import { Browser, type STORE_KINDS } from './browser';
import { StrictServer, userOf } from './strict-server';
import { Timeline } from './timeline';

/** A login or logout, with the moments at which it was called and at which it succeeded. */
interface Act {
  user?: string;
  began: number;
  succeeded: number;
}

/** The real session core and interceptor in simulated tabs, and the checks on what they do. */
export class World {
  readonly violations: string[] = [];
  readonly seen = { replays: 0, adoptions: 0, refusals: 0, retries: 0 };
  readonly time: Timeline;
  readonly server: StrictServer;
  readonly #browser: Browser;
  readonly #tabs: ReturnType<typeof createRules>[];
  readonly #open = new Set<Subscription>();
  readonly #unsettled = new Set<object>();
  readonly #acts: Act[] = [];
  #moment = 0;

  constructor(scheduler: Scheduler, tabCount: number, store: (typeof STORE_KINDS)[number]) {
    this.time = new Timeline(scheduler);
    this.server = new StrictServer(this.time, (message) => this.#check(false, message));
    this.#browser = new Browser(this.time, store);
    this.#tabs = Array.from({ length: tabCount }, () => this.#openTab());
  }

  #check(holds: unknown, violation: string) {
    if (!holds) this.violations.push(violation);
  }

  #tab = (index: number) => this.#tabs[index % this.#tabs.length];
  userIn = (index: number) => userOf(this.#tab(index).state.current().accessToken);

  #openTab() {
    const { backend } = this.server;
    const state = createState();
    const session = createSession(
      {
        server: createTokenServer(backend, () => null!, null!),
        storage: this.#browser.storage(),
        tabs: this.#browser.tabs(),
        clock: this.time,
        namespace: 'model',
        timeoutMs: 30_000,
        tryTimeoutMs: 15_000,
      },
      state,
    );
    const users: (string | undefined)[] = [];
    state
      .when(() => true)
      .subscribe(() => {
        const { accessToken, ended, login } = state.current();
        const user = userOf(accessToken);
        if (user) this.#userOfLogin.set(login, user);
        if (ended === 'refused') {
          this.#check(
            this.server.refused.has(this.#userOfLogin.get(login)!),
            'signed out without a refusal',
          );
        }
        this.#check(
          !ended || ['logout', 'refused'].includes(ended),
          'signed out without a refusal',
        );
        if (user === users.at(-1)) return;
        this.#check(!user || !users.includes(user), `an ended login came back: ${user}`);
        users.push(user);
      });
    state.events.subscribe((event) => {
      if (event.type === 'request_replayed') this.seen.replays++;
      if (event.type === 'refresh_adopted') this.seen.adoptions++;
      if (event.type === 'refresh_retried') this.seen.retries++;
      if (event.type === 'session_ended' && event.reason === 'refused') this.seen.refusals++;
    });
    return createRules({ apiUrl: '/api', backend }, session, state, () => 'https://app.test/');
  }
  readonly #userOfLogin = new Map<string, string>();

  request(index: number, forcedStatus?: number) {
    const tab = this.#tab(index);
    const known = tab.state.known();
    let owner = this.userIn(index);
    let sends = 0;
    const outcome = { ok: false };
    const next = (request: HttpRequest<unknown>) =>
      defer(() => {
        const token = request.headers.get('Authorization');
        // A request made before storage was read belongs to the login that is found there.
        if (!known && !sends) owner = userOf(token);
        this.#check(userOf(token) === owner, `sent under another login: ${owner} as ${token}`);
        this.#check(++sends <= 2, 'replayed twice');
        this.#check(this.#unsettled.has(outcome), 'sent after it was cancelled');
        return this.server.api(token, forcedStatus);
      });
    this.#unsettled.add(outcome);
    const subscription = intercept(tab, new HttpRequest('GET', '/api/data'), next).subscribe({
      next: () => (outcome.ok = true),
      error: (error) =>
        this.#check(error instanceof HttpErrorResponse, `a foreign error: ${error}`),
      complete: () => this.#check(outcome.ok, 'an empty completion'),
    });
    this.#open.add(subscription);
    subscription.add(() => {
      this.#open.delete(subscription);
      this.#unsettled.delete(outcome);
    });
    return outcome;
  }

  cancel(index: number) {
    [...this.#open][index % this.#open.size]?.unsubscribe();
  }

  #track(call: Promise<unknown>, succeeded?: () => void) {
    this.#unsettled.add(call);
    void call.then(succeeded, () => undefined).finally(() => this.#unsettled.delete(call));
  }

  #act(user: string | undefined, call: () => Promise<unknown>) {
    const act = { user, began: ++this.#moment, succeeded: Infinity };
    this.#acts.push(act);
    this.#track(call(), () => (act.succeeded = ++this.#moment));
  }

  login(index: number) {
    const user = `user${this.#acts.length}`;
    this.#act(user, () => this.#tab(index).session.login(user));
  }

  logout(index: number) {
    this.#act(undefined, () => this.#tab(index).session.logout());
    this.#check(!this.userIn(index), 'a logout did not take effect at once');
  }

  refresh(index: number) {
    this.#track(this.#tab(index).session.refresh());
  }

  /** Saves in flight are let through first; a refresh that waits on the network is cut off. */
  async reload(index: number) {
    await this.time.drain();
    this.#tab(index).session.close();
    this.#tabs[index % this.#tabs.length] = this.#openTab();
  }

  /** Lets everything come to rest, and checks where it did. */
  async finish() {
    await this.time.advance(120_000);
    this.#check(!this.#unsettled.size, 'a call never settled');
    this.#check(!this.time.pendingTimers, 'a timer runs while idle');
    this.#browser.wakeAll();
    await this.time.drain();

    // A new tab shows what the store has.
    this.#tabs.push(this.#openTab());
    await this.time.drain();
    const user = this.userIn(0);
    this.#check(
      this.#tabs.every((_, i) => this.userIn(i) === user),
      'the tabs disagree',
    );

    // Of acts that overlapped, any may win. One that was over before another began may not.
    const candidates = this.#acts.filter(
      (act) =>
        !this.#acts.some((later) => later.began > act.succeeded && later.succeeded < Infinity),
    );
    if (user) {
      this.#check(
        candidates.some((act) => act.user === user),
        `an ended login came back: ${user}`,
      );
    } else {
      const explains = (act: Act) => !act.user || this.server.refused.has(act.user);
      this.#check(candidates.some(explains), 'signed out without a refusal');
    }

    this.server.faults.length = 0;
    this.server.expire();
    const last = this.request(0);
    await this.time.advance(60_000);
    this.#check(last.ok || !user || this.server.refused.has(user), 'no recovery after the faults');
  }
}

import { inject, Injectable } from '@angular/core';
import { injectSession } from '../auth/session';
import { MockControl } from './mock-control';

/** What the page that reloads leaves for the next one. */
interface Handover {
  requests: number;
  /** The server's setting before the experiment. */
  grace: number;
  refreshes: number;
  reuses: number;
}

/** Fires this many requests, and resolves when they are over. */
type Fire = (requests: number) => Promise<void>;

const STORAGE_KEY = 'app.lab.reload';
const POLL_MS = 50;

/** The two halves of an experiment that spans a reload. The server is strict for that long. */
@Injectable({ providedIn: 'root' })
export class MidRefreshReload {
  private readonly mock = inject(MockControl);
  private readonly session = injectSession();

  /** Reloads once the server has spent the refresh token, while it holds its answer back. */
  async begin(requests: number, fire: Fire): Promise<void> {
    const { grace } = await this.mock.settings();
    const { refreshes, reuses } = await this.mock.counts();
    const handover: Handover = { requests, grace, refreshes, reuses };
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(handover));
    await this.mock.configure({ grace: 0 });

    let over = false;
    void fire(requests).then(() => (over = true));
    while (!over) {
      const now = await this.mock.counts();
      if (now.refreshes > refreshes) return location.reload();
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    // No refresh got through, so there is none to interrupt.
    sessionStorage.removeItem(STORAGE_KEY);
    await this.mock.configure({ grace });
  }

  /** If this page is the result of that reload: fires again, and says what the server saw. */
  async finish(fire: Fire): Promise<string | undefined> {
    const before = takeHandover();
    if (!before) return undefined;
    await fire(before.requests);
    await this.mock.configure({ grace: before.grace });
    const now = await this.mock.counts();
    const refreshes = now.refreshes - before.refreshes;
    const reuses = now.reuses - before.reuses;
    const outcome = this.session.loginId()
      ? 'You are still signed in.'
      : 'You were signed out: the worker may be unable to run here.';
    return `${outcome} The server counted refreshes: ${refreshes}, reused tokens: ${reuses}.`;
  }
}

function takeHandover(): Handover | null {
  try {
    const text = sessionStorage.getItem(STORAGE_KEY);
    sessionStorage.removeItem(STORAGE_KEY);
    return JSON.parse(text ?? 'null');
  } catch {
    // With storage blocked, no experiment can have begun.
    return null;
  }
}

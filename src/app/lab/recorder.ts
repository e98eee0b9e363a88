import { HttpClient, HttpContext, HttpErrorResponse } from '@angular/common/http';
import { inject, Injectable, signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { AuthEvent } from 'ngx-jwt-session';
import { firstValueFrom } from 'rxjs';
import { API_URL } from '../api/api-url';
import { Traffic } from '../api/traffic';
import { injectSession } from '../auth/session';
import { Burst } from './burst';
import { TARGET_PATH } from './experiments';

/** A run of events of one type. */
export interface Note {
  event: AuthEvent;
  count: number;
}

const MAX_NOTES = 12;

/** Fires requests, and keeps what the wire and `events$` then say. It invents nothing. */
@Injectable()
export class Recorder {
  private readonly http = inject(HttpClient);

  readonly burst = signal<Burst | null>(null);
  readonly notes = signal<Note[]>([]);

  constructor() {
    inject(Traffic)
      .calls$.pipe(takeUntilDestroyed())
      .subscribe((call) => this.burst()?.recordCall(call));
    injectSession()
      .events$.pipe(takeUntilDestroyed())
      .subscribe((event) => {
        const burst = this.burst();
        if (burst?.running()) burst.recordEvent(event);
        this.note(event);
      });
  }

  /** Resolves when every request has its outcome. */
  async fire(count: number): Promise<void> {
    const contexts = Array.from({ length: count }, () => new HttpContext());
    const burst = new Burst(contexts);
    this.burst.set(burst);
    this.notes.set([]);
    await Promise.all(
      contexts.map(async (context, i) =>
        burst.recordOutcome(context, await this.send(context, i + 1)),
      ),
    );
  }

  private send(context: HttpContext, n: number): Promise<number> {
    // Browsers send requests for one and the same URL in turn, not together.
    const options = { context, params: { n }, observe: 'response' } as const;
    return firstValueFrom(this.http.get(API_URL + TARGET_PATH, options)).then(
      ({ status }) => status,
      ({ status }: HttpErrorResponse) => status,
    );
  }

  private note(event: AuthEvent): void {
    this.notes.update((notes) => {
      const last = notes.at(-1);
      return last?.event.type === event.type
        ? [...notes.slice(0, -1), { event, count: last.count + 1 }]
        : [...notes, { event, count: 1 }].slice(-MAX_NOTES);
    });
  }
}

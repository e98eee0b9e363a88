import { DestroyRef, inject, signal } from '@angular/core';
import { Observable } from 'rxjs';
import { PageFocus } from '../ui/page-focus';
import { Toasts } from '../ui/toasts';
import { describeError, isOffline, isSessionEnded } from './api-error';

type RowId = number | string;

/**
 * Runs a list's changes, one at a time for each row, and reports failures in a toast.
 * Create it in a component's injection context.
 */
export class RowActions {
  private readonly toasts = inject(Toasts);
  private readonly focus = inject(PageFocus);
  private readonly page = inject(DestroyRef);
  private readonly running = signal<RowId[]>([]);

  isBusy(id: RowId): boolean {
    return this.running().includes(id);
  }

  /** Leaving the page does not cancel the change, but `apply` runs only while the page is shown. */
  run<T>(id: RowId, change: Observable<T>, apply: (answer: T) => void, confirmation?: string): void {
    if (this.isBusy(id)) return;
    this.running.update((ids) => [...ids, id]);
    change
      .subscribe({
        next: (answer) => {
          if (this.page.destroyed) return;
          apply(answer);
          if (confirmation) this.toasts.show('good', confirmation);
          this.focus.recover();
        },
        error: (error: unknown) => {
          if (isSessionEnded(error) || isOffline(error)) return;
          this.toasts.show('bad', describeError(error));
        },
      })
      .add(() => this.running.update((ids) => ids.filter((other) => other !== id)));
  }
}

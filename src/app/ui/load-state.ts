import { Component, computed, inject, input } from '@angular/core';
import { describeError } from '../api/api-error';
import { Icon, IconName } from './icon';
import { PageFocus } from './page-focus';

/** What Angular's resources and `AuthUser` have in common. */
interface Loadable {
  status(): string;
  value(): unknown;
  error(): unknown;
  reload(): unknown;
}

/** Shows a resource's loading, error or empty state, and its own content once there is data. */
@Component({
  selector: 'app-load-state',
  imports: [Icon],
  template: `
    @if (isWaiting()) {
      <div class="card stack" role="status">
        <span class="visually-hidden">Loading…</span>
        <span class="bone"></span><span class="bone"></span><span class="bone"></span>
      </div>
    } @else if (resource().error()) {
      <div class="card placeholder">
        <span class="emblem" data-tone="bad"><app-icon name="alert" /></span>
        <p role="alert">{{ problem() }}</p>
        <button type="button" class="button" (click)="retry()">Try again</button>
      </div>
    } @else if (isEmpty()) {
      <div class="card placeholder">
        <span class="emblem"><app-icon [name]="icon()" /></span>
        <p class="muted">{{ empty() }}</p>
      </div>
    } @else {
      <ng-content />
    }
  `,
  styles: `
    .bone {
      height: 1rem;
      border-radius: 1rem;
      background: var(--sunken);
      animation: appear 0.8s infinite alternate;
    }
    .bone:last-child {
      width: 60%;
    }
  `,
  host: { '(window:online)': 'resource().error() && retry()' },
})
export class LoadState {
  readonly resource = input.required<Loadable>();
  readonly empty = input('There is nothing here yet.');
  readonly icon = input<IconName>('search');

  private readonly focus = inject(PageFocus);
  protected readonly problem = computed(() => describeError(this.resource().error()));
  protected readonly isWaiting = computed(() => {
    const status = this.resource().status();
    return (status === 'loading' || status === 'reloading') && !this.resource().value();
  });
  protected readonly isEmpty = computed(() => {
    const value = this.resource().value();
    return Array.isArray(value) && value.length === 0;
  });

  protected retry(): void {
    this.resource().reload();
    this.focus.recover();
  }
}

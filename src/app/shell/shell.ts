import { Component, inject } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { NavigationEnd, Router, RouterOutlet } from '@angular/router';
import { distinctUntilChanged, filter, map, skip } from 'rxjs';
import { PageFocus } from '../ui/page-focus';
import { IdleWarning } from './idle-warning';
import { OfflineNotice } from './offline-notice';
import { ProgressBar } from './progress-bar';
import { announceSessionChanges } from './session-toasts';
import { ToastStack } from './toast-stack';
import { TopBar } from './top-bar';

/** The frame around every page. */
@Component({
  selector: 'app-root',
  imports: [IdleWarning, OfflineNotice, ProgressBar, RouterOutlet, ToastStack, TopBar],
  template: `
    <header>
      <button type="button" class="button skip" (click)="focus.toHeading()">Skip to content</button>
      <app-progress-bar />
      <app-top-bar />
    </header>
    <app-offline-notice />
    <main><router-outlet /></main>
    <aside aria-label="Notifications">
      <app-idle-warning />
      <app-toast-stack />
    </aside>
  `,
  styleUrl: './shell.css',
})
export class Shell {
  protected readonly focus = inject(PageFocus);

  constructor() {
    announceSessionChanges();

    // The first page keeps the browser's own starting point; each later one starts at its heading.
    inject(Router)
      .events.pipe(
        filter((event) => event instanceof NavigationEnd),
        map((event) => event.urlAfterRedirects),
        distinctUntilChanged(),
        skip(1),
        takeUntilDestroyed(),
      )
      .subscribe(() => this.focus.toHeading());
  }
}

import { Component, signal } from '@angular/core';

/** The one place that says so. It stays in view, and the calls that fail do not repeat it. */
@Component({
  selector: 'app-offline-notice',
  template: `
    @if (!online()) {
      <p class="notice" data-tone="warn">
        You are offline. The server cannot be reached, so nothing is loaded or saved.
      </p>
    }
  `,
  styles: `
    :host {
      position: sticky;
      z-index: 1;
      top: 0;
      display: block;
    }
    p {
      border-radius: 0;
      text-align: center;
    }
  `,
  host: {
    role: 'status',
    '(window:online)': 'online.set(true)',
    '(window:offline)': 'online.set(false)',
  },
})
export class OfflineNotice {
  protected readonly online = signal(navigator.onLine);
}

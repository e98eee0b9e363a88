import { Component, computed } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { JwtHelperService } from '@auth0/angular-jwt';
import { interval } from 'rxjs';
import { injectSession } from '../auth/session';

/** The access token's countdown and claims. The token itself is never shown. */
@Component({
  selector: 'app-token-card',
  template: `
    <div class="spread">
      <h2>Access token</h2>
      @if (session.status() === 'authenticated') {
        <span class="badge" role="timer" [attr.data-tone]="secondsLeft() === 0 ? 'warn' : 'good'">
          {{ countdown() }}
        </span>
      }
    </div>
    @if (claims().length) {
      <dl>
        @for (claim of claims(); track claim.name) {
          <dt class="muted">{{ claim.name }}</dt>
          <dd>{{ claim.value }}</dd>
        }
      </dl>
      <p class="muted small">{{ source() }}</p>
    } @else {
      <p class="muted small">None. Log in to get one.</p>
    }
  `,
  styles: `
    dl {
      display: grid;
      grid-template-columns: max-content minmax(0, 1fr);
      gap: 0.15rem 1rem;
      font: 0.75rem/1.5 var(--font-mono);
    }
    .badge {
      font-variant-numeric: tabular-nums;
    }
  `,
  host: { class: 'card stack' },
})
export class TokenCard {
  protected readonly session = injectSession();
  private readonly jwt = new JwtHelperService();
  private readonly tick = toSignal(interval(1000));

  protected readonly secondsLeft = computed(() => {
    this.tick();
    const end = this.session.expiresAt();
    return end === null ? null : Math.max(0, Math.round((end - Date.now()) / 1000));
  });

  protected readonly countdown = computed(() => {
    const left = this.secondsLeft();
    if (left === null) return 'lifetime unknown';
    if (left === 0) return 'expired';
    return `expires in ${Math.floor(left / 60)}:${String(left % 60).padStart(2, '0')}`;
  });

  /** Null when script cannot see the token, or it is no JWT. */
  private readonly payload = computed(() => {
    try {
      return this.jwt.decodeToken<object>(this.session.currentToken() ?? '');
    } catch {
      return null;
    }
  });

  protected readonly source = computed(() =>
    this.payload()
      ? 'Read from the raw token by JwtHelperService.'
      : 'Script cannot read this token. The server sent these claims.',
  );

  protected readonly claims = computed(() =>
    Object.entries(this.payload() ?? this.session.claims() ?? {}).map(([name, value]) => ({
      name,
      value: JSON.stringify(value),
    })),
  );
}

import { Component, computed, effect } from '@angular/core';
import { injectSession } from '../../auth/session';
import { injectUser } from '../../auth/user';
import { Avatar } from '../../ui/avatar';
import { LoadState } from '../../ui/load-state';
import { WhenPipe } from '../../ui/when-pipe';

@Component({
  selector: 'app-profile',
  imports: [Avatar, LoadState, WhenPipe],
  templateUrl: './profile.html',
  styles: `
    app-avatar {
      font-size: 1.5rem;
    }
    dt {
      width: 7rem;
      color: var(--muted);
    }
  `,
  host: { class: 'page' },
})
export class Profile {
  protected readonly profile = injectUser();

  constructor() {
    // The user is loaded once for each login, but a refresh may have brought another role since.
    const session = injectSession();
    const isOutdated = computed(() => {
      const role = this.profile.value()?.role;
      return !!role && !session.hasRole(role);
    });
    effect(() => {
      if (isOutdated()) this.profile.reload();
    });
  }
}

import { httpResource } from '@angular/common/http';
import { Component, computed, signal } from '@angular/core';
import { RouterLink } from '@angular/router';
import { describeError } from '../../api/api-error';
import { API_URL } from '../../api/api-url';
import { injectSession } from '../../auth/session';
import { Icon, IconName } from '../../ui/icon';

const SHORTCUTS: { url: string; icon: IconName; title: string; text: string }[] = [
  { url: '/inside/todos', icon: 'todo', title: 'Plan your day', text: 'A list only you can see.' },
  {
    url: '/inside/articles',
    icon: 'article',
    title: 'Write something',
    text: 'On the home page once approved.',
  },
  { url: '/lab', icon: 'lab', title: 'Break the token', text: 'Then watch the app recover.' },
];

@Component({
  selector: 'app-overview',
  imports: [Icon, RouterLink],
  templateUrl: './overview.html',
  styles: `
    ul {
      display: grid;
      grid-template-columns: repeat(auto-fit, minmax(14rem, 1fr));
      gap: 1rem;
    }
    a {
      height: 100%;
      gap: 0.15rem;
      color: inherit;
      text-decoration: none;
    }
    a:hover {
      border-color: var(--accent);
    }
    a .emblem {
      margin-bottom: 0.6rem;
    }
  `,
  host: { class: 'page' },
})
export class Overview {
  private readonly asked = signal(false);

  protected readonly claims = injectSession().claims;
  protected readonly shortcuts = SHORTCUTS;
  protected readonly secret = httpResource<{ msg: string }>(() =>
    this.asked() ? `${API_URL}/users/secret` : undefined,
  );

  protected readonly problem = computed(() => describeError(this.secret.error()));

  protected getData(): void {
    if (this.asked()) this.secret.reload();
    else this.asked.set(true);
  }
}

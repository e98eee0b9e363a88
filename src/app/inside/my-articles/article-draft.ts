import { Injectable } from '@angular/core';
import { Article } from '../../articles/article';
import { injectUserId } from '../../auth/session';

/** What has been typed and not yet saved. */
export interface Draft {
  /** The article that is being edited; left out for a new one. */
  id?: Article['id'];
  title: string;
  body: string;
}

/**
 * Keeps one user's draft in this tab's sessionStorage, which outlasts a session and a reload but
 * not the tab. Provide it in a page: it stays bound to the user for whom that page was built.
 */
@Injectable()
export class ArticleDraft {
  private readonly userId = injectUserId()();
  private readonly key = `app.draft.${this.userId}`;

  read(): Draft | undefined {
    const draft: unknown = this.withStorage((storage) =>
      JSON.parse(storage.getItem(this.key) ?? ''),
    );
    return isDraft(draft) ? draft : undefined;
  }

  keep(draft: Draft): void {
    this.withStorage((storage) => storage.setItem(this.key, JSON.stringify(draft)));
  }

  discard(): void {
    this.withStorage((storage) => storage.removeItem(this.key));
  }

  private withStorage<T>(use: (storage: Storage) => T): T | undefined {
    if (this.userId === undefined) return undefined;
    try {
      return use(sessionStorage);
    } catch {
      // Storage that is blocked, full or empty must not stop anyone from writing.
      return undefined;
    }
  }
}

function isDraft(value: unknown): value is Draft {
  const { title, body } = (value ?? {}) as Partial<Draft>;
  return typeof title === 'string' && typeof body === 'string';
}

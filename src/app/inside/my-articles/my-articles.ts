import { HttpClient } from '@angular/common/http';
import { Component, computed, inject, signal, viewChild } from '@angular/core';
import { listResource } from '../../api/list-resource';
import { RowActions } from '../../api/row-actions';
import { Article, ARTICLES_URL, NEWEST_FIRST } from '../../articles/article';
import { ArticleCard } from '../../articles/article-card';
import { injectUserId } from '../../auth/session';
import { ConfirmDialog } from '../../ui/confirm-dialog';
import { Icon } from '../../ui/icon';
import { LoadState } from '../../ui/load-state';
import { PageFocus } from '../../ui/page-focus';
import { Toasts } from '../../ui/toasts';
import { ArticleDraft } from './article-draft';
import { ArticleEditor } from './article-editor';

@Component({
  selector: 'app-my-articles',
  imports: [ArticleCard, ArticleEditor, ConfirmDialog, Icon, LoadState],
  providers: [ArticleDraft],
  templateUrl: './my-articles.html',
  host: { class: 'page' },
})
export class MyArticles {
  private readonly http = inject(HttpClient);
  private readonly toasts = inject(Toasts);
  private readonly focus = inject(PageFocus);
  private readonly userId = injectUserId();
  private readonly draft = inject(ArticleDraft).read();
  private readonly dialog = viewChild.required(ConfirmDialog);

  protected readonly actions = new RowActions();
  protected readonly articles = listResource<Article>(() => {
    const userId = this.userId();
    return userId ? { url: ARTICLES_URL, params: { userId, ...NEWEST_FIRST } } : undefined;
  });

  /** One editor at a time; the others stay shut meanwhile, so that no draft is lost. */
  protected readonly editing = signal<Article['id'] | 'new' | null>(
    this.draft ? (this.draft.id ?? 'new') : null,
  );
  protected readonly editorOpen = computed(() => this.editing() !== null);

  /** Also for a restored draft whose article has been deleted meanwhile. */
  protected readonly writingNew = computed(() => {
    const editing = this.editing();
    if (editing === null) return false;
    if (editing === 'new') return true;
    const { resource, rows } = this.articles;
    return resource.hasValue() && !rows().some(({ id }) => id === editing);
  });

  protected showSaved(article: Article): void {
    if (this.writingNew()) this.articles.prepend(article);
    else this.articles.replace(article);
    this.toasts.show('good', 'Article saved.');
    this.closeEditor();
  }

  protected closeEditor(): void {
    this.editing.set(null);
    this.focus.recover();
  }

  protected async remove(article: Article): Promise<void> {
    const confirmed = await this.dialog().ask({
      title: 'Delete this article?',
      detail: `“${article.title}” will be gone for good.`,
      action: 'Delete',
    });
    if (!confirmed) return;
    const change = this.http.delete(`${ARTICLES_URL}/${article.id}`);
    this.actions.run(article.id, change, () => this.articles.remove(article), 'Article deleted.');
  }
}

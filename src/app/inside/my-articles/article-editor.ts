import { HttpClient } from '@angular/common/http';
import { Component, ElementRef, inject, input, OnInit, output, signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { FormGroup, ReactiveFormsModule } from '@angular/forms';
import { firstValueFrom } from 'rxjs';
import { Article, ARTICLES_URL } from '../../articles/article';
import { Submission } from '../../forms/submission';
import { TextField } from '../../forms/text-field';
import { atMost, filled, textControl } from '../../forms/text-rules';
import { PageFocus } from '../../ui/page-focus';
import { ArticleDraft } from './article-draft';

/** Edits the given article, or writes a new one. What is typed is kept until Save or Cancel. */
@Component({
  selector: 'app-article-editor',
  imports: [ReactiveFormsModule, Submission, TextField],
  templateUrl: './article-editor.html',
  styles: `
    hgroup,
    [data-tone='accent'] {
      margin-bottom: 0.75rem;
    }
  `,
})
export class ArticleEditor implements OnInit {
  readonly article = input<Article>();
  readonly saved = output<Article>();
  readonly cancelled = output();

  private readonly http = inject(HttpClient);
  private readonly draft = inject(ArticleDraft);
  private readonly focus = inject(PageFocus);
  private readonly element = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;

  protected readonly restored = signal(false);
  protected readonly form = new FormGroup({
    title: textControl(filled('Give the article a title.'), atMost(200)),
    body: textControl(filled('Write some text.')),
  });

  constructor() {
    this.form.valueChanges
      .pipe(takeUntilDestroyed())
      .subscribe(() => this.draft.keep({ id: this.article()?.id, ...this.form.getRawValue() }));
  }

  ngOnInit(): void {
    const draft = this.draft.read();
    this.restored.set(!!draft);
    this.form.patchValue(draft ?? this.article() ?? {}, { emitEvent: false });
    this.focus.moveTo(() => this.element.querySelector('input'));
  }

  protected readonly save = async () => {
    const id = this.article()?.id;
    const text = this.form.getRawValue();
    const request =
      id === undefined
        ? this.http.post<Article>(ARTICLES_URL, text)
        : this.http.patch<Article>(`${ARTICLES_URL}/${id}`, text);
    const article = await firstValueFrom(request);
    this.draft.discard();
    this.saved.emit(article);
  };

  protected cancel(): void {
    this.draft.discard();
    this.cancelled.emit();
  }
}

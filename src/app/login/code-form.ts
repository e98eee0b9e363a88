import { HttpClient, HttpErrorResponse } from '@angular/common/http';
import { Component, ElementRef, inject, input, output, viewChild } from '@angular/core';
import { FormGroup, ReactiveFormsModule } from '@angular/forms';
import { AuthError } from 'ngx-jwt-session';
import { firstValueFrom } from 'rxjs';
import { describeError } from '../api/api-error';
import { DEMO_CODE_URL } from '../auth/demo-accounts';
import { injectSession } from '../auth/session';
import { Submission } from '../forms/submission';
import { TextField } from '../forms/text-field';
import { rule, textControl } from '../forms/text-rules';
import { PageFocus } from '../ui/page-focus';
import { Challenge } from './challenge';

/** The second step of a login. */
@Component({
  selector: 'app-code-form',
  imports: [ReactiveFormsModule, Submission, TextField],
  templateUrl: './code-form.html',
  styleUrl: './samples.css',
})
export class CodeForm {
  readonly challenge = input.required<Challenge>();
  /** The server takes no more codes for this challenge. */
  readonly lapsed = output();

  private readonly http = inject(HttpClient);
  private readonly session = injectSession();
  private readonly submission = viewChild.required(Submission);

  protected readonly form = new FormGroup({
    code: textControl(rule((code) => /^(\s*\d){6}\s*$/.test(code), 'Enter the six digits.')),
  });

  constructor() {
    const element = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
    inject(PageFocus).moveTo(() => element.querySelector('input'));
  }

  protected readonly verify = async () => {
    const { id, remember } = this.challenge();
    const answer = { challenge: id, ...this.form.getRawValue() };
    try {
      await this.session.login(answer, { path: '/auth/mfa', remember });
    } catch (error) {
      const refusal = refusalIn(error);
      if (refusal === 'invalid_challenge') return this.lapsed.emit();
      throw refusal === 'invalid_code' ? new Error('That code is wrong. Try again.') : error;
    }
  };

  protected async fillIn(): Promise<void> {
    try {
      const { code } = await firstValueFrom(this.http.get<{ code: string }>(DEMO_CODE_URL));
      this.form.setValue({ code });
    } catch (error) {
      this.submission().error.set(describeError(error));
    }
  }
}

/** One dialect refuses inside a 200, and does not say why. */
function refusalIn(error: unknown): unknown {
  if (error instanceof HttpErrorResponse) return error.error?.error;
  return error instanceof AuthError && error.code === 'login_refused' ? 'invalid_code' : undefined;
}

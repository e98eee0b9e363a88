import { HttpErrorResponse } from '@angular/common/http';
import { Component, output } from '@angular/core';
import { FormControl, FormGroup, ReactiveFormsModule } from '@angular/forms';
import { AuthError } from 'ngx-jwt-session';
import { DEMO_PASSWORD, DEMO_USERNAMES } from '../auth/demo-accounts';
import { injectSession } from '../auth/session';
import { Submission } from '../forms/submission';
import { TextField } from '../forms/text-field';
import { filled, textControl } from '../forms/text-rules';
import { Challenge, challengeIn } from './challenge';

@Component({
  selector: 'app-login-form',
  imports: [ReactiveFormsModule, Submission, TextField],
  templateUrl: './login-form.html',
  styleUrl: './samples.css',
  styles: `
    label {
      margin-bottom: 0.75rem;
    }
  `,
})
export class LoginForm {
  readonly challenged = output<Challenge>();

  private readonly session = injectSession();

  protected readonly demoUsernames = DEMO_USERNAMES;
  protected readonly form = new FormGroup({
    username: textControl(filled('Enter your username.')),
    password: textControl(filled('Enter your password.')),
    remember: new FormControl(true, { nonNullable: true }),
  });

  protected readonly logIn = async () => {
    const { remember, ...credentials } = this.form.getRawValue();
    try {
      await this.session.login(credentials, { remember });
    } catch (error) {
      const id = challengeIn(error);
      if (id) return this.challenged.emit({ id, remember });
      throw isRefusal(error) ? new Error('Wrong username or password.') : error;
    }
  };

  protected fillIn(username: string): void {
    this.form.patchValue({ username, password: DEMO_PASSWORD });
  }
}

/** Most dialects refuse with 401, OAuth 2 with `invalid_grant`, and one inside a 200. */
function isRefusal(error: unknown): boolean {
  return error instanceof HttpErrorResponse
    ? error.status === 401 || error.error?.error === 'invalid_grant'
    : error instanceof AuthError && error.code === 'login_refused';
}

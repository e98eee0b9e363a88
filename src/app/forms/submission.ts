import { Directive, ElementRef, inject, input, signal } from '@angular/core';
import { FormGroupDirective } from '@angular/forms';
import { describeError, fieldErrors } from '../api/api-error';
import { PageFocus } from '../ui/page-focus';

/**
 * Submits a reactive form: only when valid and never twice at once. The server's errors go to
 * their fields, anything else to `error`, and the focus goes to where the user has to type.
 *
 * ```html
 * <form [formGroup]="form" [appSubmission]="save" #submission="appSubmission">
 * ```
 */
@Directive({
  selector: 'form[appSubmission]',
  exportAs: 'appSubmission',
  host: { '(submit)': 'submit()' },
})
export class Submission {
  readonly action = input.required<() => Promise<unknown>>({ alias: 'appSubmission' });
  readonly busy = signal(false);
  readonly error = signal('');

  private readonly group = inject(FormGroupDirective);
  private readonly element = inject<ElementRef<HTMLFormElement>>(ElementRef).nativeElement;
  private readonly focus = inject(PageFocus);

  protected async submit(): Promise<void> {
    if (this.busy()) return;
    const { form } = this.group;
    this.error.set('');
    for (const control of Object.values(form.controls)) {
      control.markAsDirty();
      control.markAsTouched();
      // Drops what the server said last time.
      control.updateValueAndValidity();
    }
    if (form.invalid) return this.focusProblem();

    this.busy.set(true);
    try {
      await this.action()();
    } catch (error) {
      this.show(error);
      this.focusProblem();
    } finally {
      this.busy.set(false);
    }
  }

  private show(error: unknown): void {
    const { form } = this.group;
    for (const [name, server] of Object.entries(fieldErrors(error))) {
      form.get([name])?.setErrors({ server });
    }
    if (form.valid) this.error.set(describeError(error));
  }

  private focusProblem(): void {
    this.focus.moveTo(() => {
      const fields = [...this.element.querySelectorAll<HTMLElement>('.input')];
      return fields.find((field) => field.getAttribute('aria-invalid') === 'true') ?? fields.at(-1);
    });
  }
}

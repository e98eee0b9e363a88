import { Component, computed, input, signal } from '@angular/core';
import { toObservable, toSignal } from '@angular/core/rxjs-interop';
import { FormControl, ReactiveFormsModule } from '@angular/forms';
import { switchMap } from 'rxjs';

let nextId = 0;

/** A labelled control that shows its first error. The app's validators give errors as sentences. */
@Component({
  selector: 'app-text-field',
  imports: [ReactiveFormsModule],
  templateUrl: './text-field.html',
  styleUrl: './text-field.css',
})
export class TextField {
  readonly control = input.required<FormControl<string>>();
  readonly label = input.required<string>();
  readonly kind = input<'text' | 'username' | 'password' | 'digits' | 'multiline'>('text');
  readonly autocomplete = input('off');
  readonly hint = input('');

  protected readonly id = `field-${nextId++}`;
  protected readonly revealed = signal(false);

  private readonly lastEvent = toSignal(
    toObservable(this.control).pipe(switchMap((control) => control.events)),
  );

  /** Silent while the user is still typing, or has only tabbed through. */
  protected readonly error = computed<string | undefined>(() => {
    this.lastEvent();
    const { touched, dirty, errors } = this.control();
    return touched && dirty && errors ? Object.values(errors)[0] : undefined;
  });
}

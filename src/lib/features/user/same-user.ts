import { isObject } from '../../core/tokens';

/** Whether a copy, or a text, would lose something of this value: methods, or private fields. */
export const isInstance = (value: unknown): boolean =>
  isObject(value) && !Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype;

/** Undefined unless the value is plain data throughout. */
function textOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value, function (this: Record<string, unknown>, key, part: unknown) {
      if (isInstance(this[key]) || typeof part === 'function') throw new TypeError();
      return part;
    });
  } catch {
    return undefined;
  }
}

/** Returns a function that gives the last user again for one with the same data. */
export function keepSameUser<User>(): (next: User) => User {
  let last: { value: User; text: string | undefined } | undefined;
  return (value) => {
    const text = textOf(value);
    // The app may have changed the last one in place: to `set()` a copy, or to undo with `reload()`.
    const isSame = text !== undefined && text === last?.text && text === textOf(last.value);
    if (!last || !isSame) last = { value, text };
    return last.value;
  };
}

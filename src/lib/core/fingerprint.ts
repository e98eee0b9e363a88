/** Forms, maps and URL parameters would all be `{}` in JSON. */
const withEntries = (_: string, value: unknown) =>
  value instanceof Object && 'entries' in value && Symbol.iterator in value && !('length' in value)
    ? [...(value as Iterable<unknown>)]
    : value;

/** A text that is the same for equal data. Undefined for data that JSON cannot hold. */
export function fingerprint(data: unknown): string | undefined {
  try {
    return JSON.stringify(data, withEntries);
  } catch {
    return undefined;
  }
}

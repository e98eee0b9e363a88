import type { MockApi, MockApiOptions } from './options';
import { start } from './start';

export type { MockApi, MockApiOptions } from './options';

/**
 * Starts json-server behind real token routes. For development and tests, never for production.
 *
 * @example
 * const api = await startMockApi({ port: 0, accessTtl: 5 });
 * await fetch(`${api.url}/_mock/expire`, { method: 'POST' });
 * await api.close();
 */
export function startMockApi(options: MockApiOptions = {}): Promise<MockApi> {
  return start(options);
}

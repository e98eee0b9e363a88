import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { firstValueFrom } from 'rxjs';
import { API_URL } from '../api/api-url';
import { Dialect } from '../auth/dialect';

export const MOCK_URL = `${API_URL}/_mock`;

export interface Settings {
  /** Seconds. */
  accessTtl: number;
  /** Seconds. */
  clockOffset: number;
  /** Milliseconds. */
  latency: number;
  dialect: Dialect;
  /** Seconds for which a spent refresh token still works. */
  grace: number;
}

export interface Counts {
  refreshes: number;
  /** How often a spent refresh token came back. */
  reuses: number;
}

export interface Fault {
  path: string;
  count?: number;
  status?: number;
  body?: object;
  delay?: number;
  /** Like `delay`, but after the server has done the work. */
  hold?: number;
  drop?: boolean;
}

/** The mock API's remote control. */
@Injectable({ providedIn: 'root' })
export class MockControl {
  private readonly http = inject(HttpClient);

  expireTokens(): Promise<unknown> {
    return this.send('POST', 'expire');
  }

  revokeLogins(): Promise<unknown> {
    return this.send('POST', 'revoke');
  }

  addFault(fault: Fault): Promise<unknown> {
    return this.send('POST', 'faults', fault);
  }

  clearFaults(): Promise<unknown> {
    return this.send('DELETE', 'faults');
  }

  settings(): Promise<Settings> {
    return this.send('GET', 'settings');
  }

  async counts(): Promise<Counts> {
    const log = await this.send<{ counts: Counts }>('GET', 'log');
    return log.counts;
  }

  configure(changes: Partial<Settings>): Promise<unknown> {
    return this.send('PATCH', 'settings', changes);
  }

  private send<T>(method: string, path: string, body?: object): Promise<T> {
    return firstValueFrom(this.http.request<T>(method, `${MOCK_URL}/${path}`, { body }));
  }
}

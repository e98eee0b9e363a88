import { HttpClient } from '@angular/common/http';
import { HttpTestingController } from '@angular/common/http/testing';
import { provideLocationMocks } from '@angular/common/testing';
import { TestBed } from '@angular/core/testing';
import { AuthSession, AuthUser, type AuthFeature } from 'ngx-jwt-session';
import {
  AuthTestingController,
  provideAuthTesting,
  type AuthTestingOptions,
} from 'ngx-jwt-session/testing';
import { firstValueFrom } from 'rxjs';

export function setUp(options?: AuthTestingOptions, ...features: AuthFeature[]) {
  TestBed.configureTestingModule({
    providers: [provideAuthTesting(options, ...features), provideLocationMocks()],
  });
  return {
    session: TestBed.inject(AuthSession),
    user: TestBed.inject(AuthUser),
    auth: TestBed.inject(AuthTestingController),
    network: TestBed.inject(HttpTestingController),
    load: () =>
      firstValueFrom(TestBed.inject(HttpClient).get('/api/todos')).catch(
        (error) => error.error.code,
      ),
  };
}

/** No timer ever fires, which shows that the kit needs none. */
export function withoutTimers() {
  beforeEach(() => jasmine.clock().install());
  afterEach(() => jasmine.clock().uninstall());
}

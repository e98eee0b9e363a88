import { recipe, startApp, startMock } from './client.fixture';
import { computed } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import * as angularJwt from '@auth0/angular-jwt';
import assert from 'node:assert/strict';
import { test } from 'node:test';

const { jwtHelperProviders } = recipe('jwtHelperProviders', { '@auth0/angular-jwt': angularJwt });

test("with the manual's providers, JwtHelperService follows the session", async (t) => {
  const mock = await startMock(t);
  const { session, logIn } = startApp(t, mock, jwtHelperProviders);
  const helper = TestBed.inject(angularJwt.JwtHelperService);
  const claims = computed(() => helper.decodeToken() as any);
  assert.equal(claims(), null);

  await logIn('demo');
  assert.deepEqual([claims().username, helper.isTokenExpired()], ['demo', false]);

  await mock.set({ accessTtl: 60 });
  await session.refresh();
  assert.equal(claims().exp - claims().iat, 60);

  await session.logout();
  assert.deepEqual([claims(), helper.isTokenExpired()], [null, true]);
});

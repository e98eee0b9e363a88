import type { Page } from '@playwright/test';
import {
  button,
  expect,
  holdRequests,
  link,
  notifications,
  test,
  withUserLoaded,
} from './app.fixture';

const logInAsDemo = (page: Page) =>
  withUserLoaded(page, () => button(page, 'Log in as demo to start').click());
const lanes = (page: Page) => page.getByRole('list', { name: 'Calls' }).getByRole('listitem');
const events = (page: Page) => page.getByRole('list', { name: 'Events' });
const totals = (page: Page) => page.getByRole('region', { name: 'Watch' }).getByRole('status');

async function fire(page: Page, experiment?: string, count = 5) {
  if (experiment) await button(page, experiment).click();
  await page.getByLabel('How many').fill(String(count));
  await button(page, `Fire ${count} requests`).click();
}

async function setServer(page: Page, label: string, option: string) {
  const saved = page.waitForResponse((response) => response.request().method() === 'PATCH');
  await page.getByLabel(label).selectOption({ label: option });
  await saved;
}

test.beforeEach(async ({ page }) => {
  await page.goto('/lab');
  await logInAsDemo(page);
  await expect(button(page, 'Log out')).toBeVisible();
});

test('20 requests with an expired token: one refresh, 20 successes', async ({ page, mock }) => {
  await expect(page.getByRole('timer')).toHaveText(/expires in 1[45]:\d\d/);
  await expect(page.getByRole('definition').filter({ hasText: '"demo"' })).toBeVisible();
  await expect(page.getByText('Read from the raw token by JwtHelperService')).toBeVisible();
  await fire(page, 'Expire the token', 20);

  await expect(totals(page)).toHaveText(/41 HTTP calls\s+1 refresh done\s+20 of 20 succeeded/);
  await expect(lanes(page)).toHaveText([
    /\/auth\/refresh\s*refresh 200/,
    ...Array(20).fill(/refused 401.*replayed 200/),
  ]);
  expect(await mock.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
  expect((await mock.answers('GET', '/users/secret')).filter((s) => s === 200)).toHaveLength(20);
});

test('draws requests queued behind a slow refresh, while it runs', async ({ page }) => {
  const release = await holdRequests(page, '**/auth/refresh');
  await fire(page, 'Slow it down');
  await expect(lanes(page).last()).toHaveText(/refused 401\s*queued\s*$/);
  release();
  await expect(lanes(page).last()).toHaveText(/refused 401\s*queued\s*replayed 200/);
  await expect(events(page)).toContainText(/request_queued.*refresh_done.*request_replayed/);
});

test('a failed or dropped refresh is retried', async ({ page, mock }) => {
  await fire(page, 'Fail it twice');
  await expect(lanes(page).first()).toHaveText(/failed 503\s*failed 503\s*refresh 200/);
  await expect(totals(page)).toContainText('5 of 5 succeeded');

  await mock.set({ grace: 10 });
  await fire(page, 'Drop its answer');
  await expect(lanes(page).first()).toHaveText(/no answer\s*refresh 200/);
  await expect(totals(page)).toContainText('5 of 5 succeeded');
});

test('a reload in mid-refresh spends no token twice, against strict rotation', async ({
  page,
  mock,
}) => {
  const changes: object[] = [];
  page.on('request', (request) => {
    if (request.method() === 'PATCH') changes.push(request.postDataJSON());
  });
  await mock.set({ grace: 10 });
  const reloaded = page.waitForEvent('load');
  await fire(page, 'Reload in mid-refresh', 3);
  await reloaded;

  await expect(page.getByText(/still signed in.*refreshes: 1, reused tokens: 0/)).toBeVisible();
  await expect(totals(page)).toContainText('3 of 3 succeeded');
  expect(await mock.counts()).toMatchObject({ logins: 1, refreshes: 1, reuses: 0 });
  expect(changes).toEqual([{ grace: 0 }, { grace: 10 }]);
});

test.describe('where service workers are blocked', () => {
  test.use({ serviceWorkers: 'block' });

  test('a reload in mid-refresh ends the login, and the lab says so', async ({ page }) => {
    await fire(page, 'Reload in mid-refresh', 3);
    await expect(page.getByText(/You were signed out.*reused tokens: 1/)).toBeVisible();
    await expect(link(page, 'Log in')).toBeVisible();
  });
});

test('a refresh that keeps failing fails the requests, not the session', async ({ page }) => {
  await fire(page, 'Fail every try');
  await expect(lanes(page).last()).toContainText('result failed');
  await expect(events(page)).toContainText('refresh_failed');
  await expect(button(page, 'Log out')).toBeVisible();
});

test('only a refusal or the session-ending 400 signs out', async ({ page }) => {
  await fire(page, 'Ordinary 400');
  await expect(lanes(page).filter({ hasText: 'result 400' })).toHaveCount(1);
  await expect(totals(page)).toHaveText(/0 refreshes done\s+4 of 5 succeeded/);

  await fire(page, 'Session-ending 400');
  await expect(events(page)).toContainText(/session_ended\s*ends_session/);
  await expect(notifications(page)).toContainText('no longer accepts it');

  await logInAsDemo(page);
  await fire(page, 'Revoke the login');
  await expect(lanes(page).first()).toContainText('refused 400');
  await expect(events(page)).toContainText(/session_ended\s*refused/);
  await expect(totals(page)).toContainText('0 of 5 succeeded');
});

test('a skewed clock costs one refresh and no more', async ({ page, mock }) => {
  await setServer(page, 'Clock skew', '1 h ahead');
  await fire(page);
  await expect(totals(page)).toHaveText(/1 refresh done\s+5 of 5 succeeded/);
  await fire(page);
  await expect(totals(page)).toHaveText(/5 HTTP calls\s+0 refreshes done\s+5 of 5 succeeded/);
  await expect(page.getByRole('timer')).toHaveText(/expires in 1[45]:\d\d/);

  await setServer(page, 'Token lifetime', '1 min');
  await expect(page.getByRole('timer')).toHaveText(/expires in (1:00|0:\d\d)/);
  expect((await mock.counts()).refreshes).toBe(2);
});

test('another tab adopts the refresh, and follows a change of dialect', async ({
  page,
  context,
  mock,
}) => {
  const opened = context.waitForEvent('page');
  await link(page, 'Open another tab').click();
  const other = await opened;
  await expect(button(other, 'Fire 5 requests')).toBeVisible();

  await fire(page, 'Expire the token');
  await expect(events(other)).toContainText('refresh_adopted');
  await fire(other);
  await expect(totals(other)).toHaveText(/5 HTTP calls\s+0 refreshes done\s+5 of 5 succeeded/);
  expect((await mock.counts()).refreshes).toBe(1);

  await page.getByLabel('Dialect').selectOption('body');
  await expect(other.getByLabel('Dialect')).toHaveValue('body');
});

test('survives an expiry in every dialect', async ({ page, mock }) => {
  for (const dialect of ['body', 'header', 'cookie', 'refresh-cookie', 'sliding', 'oauth2']) {
    await test.step(dialect, async () => {
      const before = await mock.counts();
      const reloaded = page.waitForEvent('load');
      await page.getByLabel('Dialect').selectOption(dialect);
      await reloaded;
      await logInAsDemo(page);
      await fire(page, 'Expire the token');

      await expect(totals(page)).toContainText('5 of 5 succeeded');
      await expect(page.getByRole('banner')).toContainText('demo');
      await expect(
        page.getByText(dialect === 'cookie' ? 'Script cannot read' : 'Read from the raw token'),
      ).toBeVisible();
      await expect(page.getByLabel('Dialect')).toHaveValue(dialect);
      expect((await mock.counts()).refreshes).toBe(before.refreshes + 1);
    });
  }
});

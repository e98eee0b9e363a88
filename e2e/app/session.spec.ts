import {
  button,
  expect,
  link,
  logIn,
  notifications,
  openAs,
  test,
  title,
  watchFor,
} from './app.fixture';

test('stays signed in through a reload after expiry, with no flash of the login page', async ({
  page,
  mock,
}) => {
  await openAs(page, 'demo', '/inside/todos');
  await expect(page.getByText('Expire the token in the lab')).toBeVisible();
  await mock.expire();
  const sawLogin = await watchFor(page, 'app-login, a[href="/login"]');

  await page.reload();
  await expect(page.getByText('Expire the token in the lab')).toBeVisible();
  expect(await sawLogin()).toBe(false);
  expect(await mock.counts()).toMatchObject({ logins: 1, refreshes: 1, reuses: 0 });

  await button(page, 'Log out').click();
  await expect.poll(sawLogin).toBe(true);
});

test('after a refused refresh: a toast, the login page, then the same page again', async ({
  page,
  mock,
}) => {
  await openAs(page, 'demo', '/inside?from=here');
  await mock.revoke();
  await button(page, 'Get data').click();

  await expect(notifications(page)).toContainText('the server would not renew it');
  await expect(title(page)).toHaveText('Welcome back');
  await expect(title(page)).toBeFocused();
  expect([
    ...(await mock.answers('GET', '/auth/refresh')),
    ...(await mock.answers('POST', '/auth/refresh')),
  ]).toEqual([400]);

  await logIn(page, 'demo');
  await expect(page).toHaveURL('/inside?from=here');
  await expect(notifications(page)).toHaveText('');
});

test('keeps the session through a validation 400', async ({ page, mock }) => {
  await openAs(page, 'demo', '/inside/todos');
  const body = { error: 'validation', msg: 'Invalid.', fields: { title: 'Not that one.' } };
  await mock.fault({ method: 'POST', path: '/todos', status: 400, body });
  await page.getByLabel('New todo').fill('Buy milk');
  await button(page, 'Add').click();
  await expect(page.getByLabel('New todo')).toHaveAccessibleDescription('Not that one.');

  await button(page, 'Add').click();
  await expect(page.getByRole('checkbox', { name: 'Buy milk' })).toBeVisible();
  expect(await mock.counts()).toMatchObject({ logins: 1, refreshes: 0 });
});

test('shows no private page on Back after a logout', async ({ page }) => {
  await openAs(page, 'demo', '/inside/todos');
  await link(page, 'My profile').click();
  await expect(title(page)).toHaveText('My profile');
  // A new document, so that Back has to cross a page load as well as the router's own history.
  await page.goto('/inside/articles');
  await link(page, 'Home').click();
  await expect(page).toHaveURL('/');
  await button(page, 'Log out').click();
  await expect(link(page, 'Log in')).toBeVisible();

  for (const left of ['articles', 'profile']) {
    await page.goBack();
    await expect(page).toHaveURL(`/login?returnUrl=%2Finside%2F${left}`);
    await expect(title(page)).toHaveText('Welcome back');
    await expect(page.locator('app-inside')).toHaveCount(0);
  }
});

test('a login and a logout reach the other tab, which leaves its guarded page', async ({
  page,
  context,
}) => {
  const other = await context.newPage();
  await other.goto('/inside/todos');
  await expect(title(other)).toHaveText('Welcome back');

  await openAs(page, 'demo');
  await expect(other.getByText('Expire the token in the lab')).toBeVisible();

  await button(page, 'Log out').click();
  await expect(title(other)).toHaveText('Welcome back');
  await expect(notifications(other)).toContainText('You logged out in another tab.');
});

test('shows none of the old user’s data when another tab logs in as someone else', async ({
  page,
  context,
}) => {
  // This tab hears nothing, so it still has its login form after the first tab has logged in.
  const deaf = await context.newPage();
  await deaf.addInitScript(() => {
    window.BroadcastChannel = class extends BroadcastChannel {
      constructor(name: string) {
        super(name);
        this.addEventListener('message', (event) => event.stopImmediatePropagation());
      }
    };
    for (const type of ['storage', 'visibilitychange', 'focus']) {
      addEventListener(type, (event) => event.stopImmediatePropagation(), true);
    }
  });
  await deaf.goto('/login');
  await expect(title(deaf)).toHaveText('Welcome back');

  await openAs(page, 'demo', '/inside/todos');
  await expect(page.getByText('Expire the token in the lab')).toBeVisible();
  await page.getByLabel('New todo').fill('A private draft');

  await logIn(deaf, 'other');
  await expect(page.getByText('Water the plants')).toBeVisible();
  await expect(page.getByText('Expire the token in the lab')).toHaveCount(0);
  await expect(page.getByLabel('New todo')).toHaveValue('');
  await expect(notifications(page)).toContainText('Someone else is logged in now.');
});

test('says when it is offline, and is still signed in afterwards', async ({
  page,
  context,
  mock,
}) => {
  await openAs(page, 'demo');
  await mock.expire();
  await context.setOffline(true);
  await expect(page.getByText('You are offline')).toBeVisible();
  await button(page, 'Get data').click();
  await expect(page.getByText('That did not go through.')).toBeVisible();
  await expect(page.getByText('The server cannot be reached')).toBeVisible();

  await context.setOffline(false);
  await expect(page.getByText('You are offline')).toBeHidden();
  await button(page, 'Get data').click();
  await expect(page.getByText('secret message for demo')).toBeVisible();
});

test('says once that it is offline, however many calls fail, and loads again afterwards', async ({
  page,
  context,
}) => {
  const mentions = page.getByText(/offline|cannot be reached/);
  await openAs(page, 'demo', '/inside/logins');
  await link(page, 'Todos').click();
  const box = page.getByRole('checkbox', { name: 'Expire the token in the lab' });
  await expect(box).toBeVisible();
  await context.setOffline(true);

  await box.click();
  await expect(box).not.toBeChecked();
  await page.getByLabel('New todo').fill('Buy milk');
  await button(page, 'Add').click();
  await expect(page.getByRole('alert')).toHaveText('That did not go through.');
  await expect(notifications(page)).toHaveText('');
  await expect(mentions).toHaveCount(1);

  await link(page, 'My logins').click();
  await expect(button(page, 'Try again')).toBeVisible();
  await expect(mentions).toHaveCount(1);
  await context.setOffline(false);
  await expect(page.getByText('This browser')).toBeVisible();
  await expect(mentions).toHaveCount(0);
});

test('renews the token for a user who only types, so that their next call does not wait', async ({
  page,
  mock,
}) => {
  await page.clock.install();
  await openAs(page, 'demo', '/inside/todos');
  await page.getByLabel('New todo').click();
  await page.clock.fastForward('13:00');
  await page.keyboard.type('Buy milk');
  await expect.poll(mock.counts).toMatchObject({ refreshes: 1 });
  expect(await mock.answers('POST', '/todos')).toEqual([]);

  await page.keyboard.press('Enter');
  await expect(page.getByRole('checkbox', { name: 'Buy milk' })).toBeVisible();
  expect(await mock.answers('POST', '/todos')).toEqual([201]);
  expect((await mock.counts()).refreshes).toBe(1);
});

test('warns an idle user, and logs them out unless they react', async ({ page }) => {
  const warning = page.getByRole('alert').filter({ hasText: 'Still there?' });
  await page.clock.install();
  await openAs(page, 'demo');
  await expect(title(page)).toHaveText('Hello, demo');

  await page.clock.fastForward('14:10');
  await expect(warning).toBeVisible();
  await page.keyboard.press('Shift');
  await expect(warning).toBeHidden();

  await page.clock.fastForward('14:10');
  await expect(warning).toBeVisible();
  await page.clock.fastForward('01:00');
  await expect(title(page)).toHaveText('Welcome back');
  await expect(notifications(page)).toContainText('because you were inactive');
  await expect(warning).toBeHidden();
});

test('starts with the last known dialect when the API does not say', async ({ page, mock }) => {
  await mock.set({ dialect: 'oauth2' });
  await openAs(page, 'demo');
  await mock.fault({ path: '/auth/dialect', hang: true });
  await page.reload();
  await button(page, 'Get data').click();
  await expect(page.getByText('secret message for demo')).toBeVisible();
});

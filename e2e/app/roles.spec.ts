import { button, expect, link, notifications, openAs, test, title } from './app.fixture';

test('a user is offered no staff page, and is refused both', async ({ page }) => {
  await openAs(page, 'demo', '/inside/admin');
  await expect(title(page)).toHaveText('No access');
  await page.goto('/inside/moderation');
  await expect(title(page)).toHaveText('No access');

  await link(page, 'Go to your overview').click();
  await expect(page.getByRole('navigation', { name: 'Inside' }).getByRole('link')).toHaveText([
    'Overview',
    'Todos',
    'My articles',
    'My profile',
    'My logins',
  ]);
});

test('a moderator publishes an article', async ({ page }) => {
  await openAs(page, 'moderator');
  await link(page, 'Moderation').click();
  await expect(link(page, 'Admin')).toHaveCount(0);
  await button(page, 'Approve Guards are not security').click();
  await expect(page.getByText('All clear')).toBeVisible();

  await link(page, 'Home').click();
  await expect(page.getByRole('heading', { name: 'Guards are not security' })).toBeVisible();
});

test('an admin changes a role, disables and deletes', async ({ page, mock }) => {
  const admin = await mock.as('admin');
  await openAs(page, 'admin', '/inside/admin');
  await page.getByLabel('Role of demo').selectOption('MODERATOR');
  await expect(notifications(page)).toContainText('demo is now MODERATOR.');
  await button(page, 'Disable other').click();
  await expect(button(page, 'Enable other')).toBeFocused();
  await button(page, 'Delete moderator').click();
  await button(page, 'Delete').click();
  await expect(page.getByRole('listitem')).toHaveCount(4);
  await expect(button(page, 'Delete admin')).toHaveCount(0);

  await mock.fault({ path: '/users/1', status: 500, body: { msg: 'Disk full.' } });
  await page.getByLabel('Role of demo').selectOption('ADMIN');
  await expect(notifications(page)).toContainText('Disk full.');
  await expect(page.getByLabel('Role of demo')).toHaveValue('MODERATOR');

  expect(await admin('GET', '/users')).toMatchObject([
    { username: 'demo', role: 'MODERATOR', disabled: false },
    { username: 'other', role: 'USER', disabled: true },
    { username: 'admin', role: 'ADMIN', disabled: false },
    { username: 'mfa', role: 'USER', disabled: false },
  ]);
});

test('a disabled user is out at their next request', async ({ page, mock }) => {
  await openAs(page, 'demo');
  await (
    await mock.as('admin')
  )('PATCH', '/users/1', { disabled: true });
  await button(page, 'Get data').click();
  await expect(title(page)).toHaveText('Welcome back');
  await expect(notifications(page)).toContainText('Your session has ended');
});

test('a moderator who loses the role is refused at once, and leaves the page', async ({
  page,
  mock,
}) => {
  await openAs(page, 'moderator', '/inside/moderation');
  await expect(page.getByRole('article')).toHaveCount(1);
  await (
    await mock.as('admin')
  )('PATCH', '/users/3', { role: 'USER' });
  await button(page, 'Approve Guards are not security').click();

  await expect(title(page)).toHaveText('No access');
  expect(await mock.answers('POST', '/articles/4/approve')).toEqual([403]);
});

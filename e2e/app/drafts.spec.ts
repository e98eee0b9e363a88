import type { Page } from '@playwright/test';
import { button, expect, link, logIn, openAs, test, title } from './app.fixture';

const text = (page: Page) => page.getByLabel('Text');

test('a draft survives the end of a session, for the same user only', async ({ page, mock }) => {
  await openAs(page, 'demo', '/inside/articles');
  await button(page, 'Write an article').click();
  await page.getByLabel('Title').fill('On clocks');
  await text(page).fill('Never trust them.');
  await mock.revoke();
  await button(page, 'Save').click();
  await expect(title(page)).toHaveText('Welcome back');

  await logIn(page, 'other');
  await expect(page.getByRole('article')).toHaveCount(2);
  await button(page, 'Write an article').click();
  await expect(text(page)).toHaveValue('');
  await text(page).fill('Somebody else’s words.');
  await button(page, 'Log out').click();

  await logIn(page, 'demo');
  await link(page, 'My articles').click();
  await expect(page.getByText('Your unsaved draft is back.')).toBeVisible();
  await expect(text(page)).toHaveValue('Never trust them.');
  await button(page, 'Save').click();
  await expect(page.getByRole('article').first()).toContainText('On clocks');

  await page.reload();
  await expect(page.getByRole('article')).toHaveCount(2);
  await expect(text(page)).toHaveCount(0);
});

test('an edit survives a reload and the deletion of its article, but not Cancel', async ({
  page,
  mock,
}) => {
  await openAs(page, 'demo', '/inside/articles');
  await button(page, 'Edit Why there are two tokens').click();
  await text(page).fill('Second thoughts.');
  await page.reload();
  await expect(page.getByRole('heading', { name: 'Edit article' })).toBeVisible();
  await expect(text(page)).toHaveValue('Second thoughts.');

  const elsewhere = await mock.as('demo');
  await elsewhere('DELETE', '/articles/1');
  await page.reload();
  await expect(page.getByRole('heading', { name: 'New article' })).toBeVisible();
  await expect(text(page)).toHaveValue('Second thoughts.');

  await button(page, 'Cancel').click();
  await page.reload();
  await expect(button(page, 'Write an article')).toBeEnabled();
});

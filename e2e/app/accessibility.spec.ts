import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { button, expect, fillCredentials, link, openAs, test, title } from './app.fixture';

const LONG_WORD = 'W'.repeat(120);

test.use({ reducedMotion: 'reduce' });

/** Checks the page as it stands: light on a desktop, then dark on a phone. */
async function audit(page: Page, ready: string) {
  await test.step(ready, async () => {
    await expect(page.getByText(ready).first()).toBeVisible();
    await expect(page.getByRole('progressbar')).toHaveCount(0);
    for (const [colorScheme, width] of [
      ['light', 1280],
      ['dark', 360],
    ] as const) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      // Legacy mode only differs for frames, of which there are none, and opens no second tab.
      const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
      expect(violations.map(({ id, nodes }) => [id, nodes.map((node) => node.html)])).toEqual([]);
    }
    expect(await page.evaluate(overflowing)).toEqual([]);
  });
}

/** With the widest fonts that a system is likely to fall back on. */
function overflowing() {
  const root = document.documentElement;
  root.style.setProperty('--font', '"DejaVu Sans", Verdana, sans-serif');
  return [root, ...document.querySelectorAll('.card, .rows, .toast, .button')]
    .filter((box) => box.scrollWidth > box.clientWidth + 1)
    .map((box) => box.outerHTML.slice(0, 200));
}

test('the public pages pass axe and fit a phone', async ({ page, mock }) => {
  await page.goto('/nowhere');
  await audit(page, 'Page not found');
  await mock.fault({ path: '/articles', status: 500 });
  await link(page, 'Home').click();
  await audit(page, 'Try again');
  await button(page, 'Try again').click();
  await audit(page, 'Five tabs, one refresh');

  await link(page, 'Log in').click();
  await fillCredentials(page, 'demo', 'wrong');
  await button(page, 'Log in').click();
  await audit(page, 'Wrong username or password.');
  await fillCredentials(page, 'mfa');
  await button(page, 'Log in').click();
  await audit(page, 'One more step');
  await button(page, 'Back to the password').click();
  await button(page, 'Sign up').click();
  await button(page, 'Create account').click();
  await audit(page, 'Choose a username.');
});

test('the lab passes axe and fits a phone', async ({ page }) => {
  await page.goto('/lab');
  await button(page, 'Log in as demo to start').click();
  await button(page, 'Expire the token').click();
  await button(page, 'Fire 5 requests').click();
  await audit(page, '5 of 5 succeeded');
  await button(page, 'Revoke the login').click();
  await button(page, 'Fire 5 requests').click();
  await audit(page, 'Your session has ended');
});

test('a user’s pages pass axe and fit a phone, even with very long words', async ({
  page,
  mock,
}) => {
  await mock.signUp(LONG_WORD);
  const user = await mock.as(LONG_WORD, { 'User-Agent': LONG_WORD });
  await user('POST', '/todos', { title: LONG_WORD, done: true });
  await user('POST', '/articles', { title: LONG_WORD, body: LONG_WORD });

  await openAs(page, LONG_WORD, '/inside/admin');
  await audit(page, 'No access');
  await link(page, 'Inside').click();
  await button(page, 'Get data').click();
  await audit(page, 'secret message');
  await link(page, 'Todos').click();
  await audit(page, '1 of 1 done');
  await link(page, 'My profile').click();
  await audit(page, 'Member since');
  await link(page, 'My logins').click();
  await audit(page, 'This browser');
  await link(page, 'My articles').click();
  await button(page, 'Write an article').click();
  await audit(page, 'In review');
});

test('the staff pages pass axe and fit a phone', async ({ page, mock, context }) => {
  await mock.signUp(LONG_WORD);
  await openAs(page, 'admin', '/inside/moderation');
  await audit(page, 'Guards are not security');
  await link(page, 'Admin').click();
  await button(page, 'Disable other').click();
  await expect(button(page, 'Enable other')).toBeVisible();
  await context.setOffline(true);
  await audit(page, 'You are offline');
  await button(page, `Delete ${LONG_WORD}`).click();
  await audit(page, 'Delete this user?');
});

test('works by keyboard, and each new page starts at its heading', async ({ page }) => {
  const { keyboard } = page;
  await page.goto('/login');
  await expect(title(page)).toBeVisible();
  await keyboard.press('Tab');
  await expect(button(page, 'Skip to content')).toBeFocused();
  await keyboard.press('Enter');
  await expect(title(page)).toBeFocused();

  for (const text of ['demo', 'Try-it-out-1']) {
    await keyboard.press('Tab');
    await keyboard.type(text);
  }
  await keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Hello, demo' })).toBeFocused();

  await link(page, 'Todos').press('Enter');
  await expect(page.getByRole('heading', { name: 'Todos' })).toBeFocused();
  await expect(link(page, 'Todos')).toHaveAttribute('aria-current', 'page');
});

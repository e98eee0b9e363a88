import type { Page } from '@playwright/test';
import { button, expect, fillCredentials, test, title } from './app.fixture';

const code = (page: Page) => page.getByRole('textbox', { name: 'Code' });

async function passFirstStep(page: Page) {
  await fillCredentials(page, 'mfa');
  await button(page, 'Log in').click();
  await expect(title(page)).toHaveText('One more step');
}

// The three ways in which the mock API words a challenge and a wrong code.
for (const dialect of ['bearer', 'header', 'oauth2']) {
  test(`mfa is signed in by the right code only: ${dialect}`, async ({ page, mock }) => {
    await mock.set({ dialect });
    await page.goto('/inside/todos');
    await passFirstStep(page);
    await expect(code(page)).toBeFocused();
    await expect(code(page)).toHaveAttribute('autocomplete', 'one-time-code');
    await expect(button(page, 'Log out')).toHaveCount(0);

    await page.keyboard.type('12\n');
    await expect(code(page)).toHaveAccessibleDescription('Enter the six digits.');
    const right = (await (await fetch(`${mock.apiUrl}/_mock/mfa`)).json()).code;
    const wrong = right.replace(/\d/g, (digit) => (Number(digit) + 1) % 10);
    await code(page).fill(wrong);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('alert')).toHaveText('That code is wrong. Try again.');

    await button(page, 'Fill it in').click();
    await expect(code(page)).not.toHaveValue(wrong);
    await page.keyboard.press('Enter');
    await expect(title(page)).toHaveText('Todos');
    await expect(page.getByRole('banner')).toContainText('mfa');
  });
}

test('a challenge that has lapsed, or is given up, leads back to the password', async ({
  page,
  mock,
}) => {
  await page.goto('/login');
  await passFirstStep(page);
  await mock.set({ clockOffset: 600 });
  await code(page).fill('123456');
  await button(page, 'Verify').click();
  await expect(page.getByRole('alert')).toContainText('Please start again.');

  await passFirstStep(page);
  await button(page, 'Back to the password').click();
  await expect(title(page)).toHaveText('Welcome back');
  await expect(title(page)).toBeFocused();
  await expect(page.getByRole('alert')).toHaveCount(0);
});

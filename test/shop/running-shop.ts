import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { openPage } from '../support/chromium.js';
import { folderWith, repository } from '../support/folders.js';
import { startApplication } from '../support/process.js';

export const shopFolder = join(repository, 'sample-app');
export const admin = { email: 'admin@example.com', password: 'the tests own password' };
export const address = {
  recipient: 'Front desk',
  street: '1 Main St',
  postcode: '12345',
  city: 'Town',
};

execFileSync(process.execPath, [join(repository, 'node_modules/typescript/bin/tsc')], {
  cwd: shopFolder,
  stdio: 'inherit',
});

/** Runs the built shop as its own process, on free ports, until the test `t` ends. */
export function startShop(t, env = {}) {
  const defaults = {
    HOST: 'localhost',
    HTTPS_PORT: '0',
    DATABASE_URL: '',
    REDIS_URL: '',
    SHOP_DATA: folderWith(),
    SHOP_ADMIN_PASSWORD: admin.password,
  };
  return startApplication(t, 'dist/main.js', { cwd: shopFolder, env: { ...defaults, ...env } });
}

/** A page on the shop. `complaints` collects script errors, dialogs and breaches of the policy. */
export async function visit(t, shop, options = {}) {
  const page = await openPage(t, { baseURL: shop.url, ignoreHTTPSErrors: true, ...options });
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('dialog', (dialog) => (complaints.push(dialog.message()), dialog.dismiss()));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) complaints.push(message.text());
  });
  await page.goto('/');
  return { page, complaints };
}

/** Clicks the link or the button of that name, and waits for the page that it leads to. */
export async function follow(page, role, name) {
  const loaded = page.waitForEvent('load');
  await page.getByRole(role, { name, exact: true }).click();
  await loaded;
}

export async function submit(page, button, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value);
  await follow(page, 'button', button);
}

export async function logInAsAdmin(page) {
  await follow(page, 'link', 'Log in');
  await submit(page, 'Log in', { 'E-mail address': admin.email, Password: admin.password });
}

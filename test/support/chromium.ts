import { chromium } from 'playwright-core';
import { findProgram } from './needs.js';

const quietFlags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** A page in a new headless Chromium, which is closed after the test `t`. */
export async function openPage(t, contextOptions = {}) {
  const executablePath = findProgram('chromium');
  const browser = await chromium.launch({ executablePath, args: quietFlags });
  t.after(() => browser.close());
  const context = await browser.newContext(contextOptions);
  return context.newPage();
}

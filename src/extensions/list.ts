import type { ExtensionEntry } from './extension.js';

/** The only place outside their folders that names the extensions. */
export const extensionEntries: readonly ExtensionEntry[] = [
  {
    root: 'vrd-config',
    section: { key: 'dispatch', heading: 'Dispatch', about: 'request' },
    load: () => import('./dispatch-rules/index.js'),
  },
  {
    root: 'vroom-config',
    section: { key: 'injections', heading: 'Adds to HTML', about: 'answer' },
    load: () => import('./page-injection/index.js'),
  },
];

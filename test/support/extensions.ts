// An extension can be removed. A test outside its folder that uses its dialect says so with these.
import { extensionEntries } from '#src/extensions/list.js';

export const rulesDialect = 'vrd-config';
export const pagesDialect = 'vroom-config';

const removed = [rulesDialect, pagesDialect].filter(
  (dialect) => !extensionEntries.some(({ root }) => root === dialect),
);

/** Takes the names of dialects, or the texts of XML files. */
export function isReadable(...texts) {
  return !removed.some((dialect) => texts.some((text) => text.includes(dialect)));
}

/** Test options that skip where the extension for one of these has been removed. */
export function needsDialect(...texts) {
  return isReadable(...texts) ? {} : { skip: `needs the extension for <${removed}>` };
}

/** The entries whose keys name no removed dialect. */
export function readableEntries(byDialect) {
  return Object.entries(byDialect).filter(([dialect]) => isReadable(dialect));
}

import { vroomFile } from '../../support/pages.js';
import { serve } from '../../support/serve.js';

export * from '../../support/pages.js';

/** An application with these `<webpage>`s. */
export function servePages(t, webpages, { files = {}, ...options } = {}) {
  return serve(t, { ...options, files: { ...files, ...vroomFile(webpages) } });
}

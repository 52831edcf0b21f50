import { runInNewContext } from 'node:vm';

export function vroomFile(webpages) {
  return { 'WEB-INF/vroom-config.xml': `<vroom-config>${webpages}</vroom-config>` };
}

export function scriptUrlsOf(html) {
  return [...html.matchAll(/<script[^>]* src="([^"]*)"/g)].map((match) => match[1]);
}

/** The URLs that a page's events and then its forms post to, found as a client finds them. */
export async function postUrlsOf(site, path, options = {}) {
  const self = { foyerPages: [] };
  const page = await site.get(path, options);
  for (const url of scriptUrlsOf(page.text).slice(0, -1)) {
    runInNewContext((await site.get(url)).text, { self });
  }
  return self.foyerPages.flatMap(({ endpoint, events, forms }) =>
    [...events, ...forms].map(
      ({ binding }) =>
        `${endpoint}?foyer-binding=${binding}&foyer-page=${encodeURIComponent(path)}`,
    ),
  );
}

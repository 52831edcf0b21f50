import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RequestContext } from '../../http/exchange.js';
import type { Finisher } from '../../kernel/compiled-model.js';
import type { Model } from '../../model/model.js';
import { ownFile } from '../../server/own-files.js';
import type { RunningExtension } from '../extension.js';
import { appliesTo, type PageRule } from './model.js';
import { messageOf, type Problems } from '../../model/problems.js';
import { isLocalUrl } from '../../model/routes.js';
import { publicPathOf } from '../../model/settings.js';
import { PageScripts, hashOf } from './assets.js';
import { BoundMethods, type ClientSettings } from './bound-methods.js';
import { BoundedMap } from './bounded-map.js';
import { answerConditions, hideConditions } from './conditions.js';
import { PageEvents } from './events.js';
import { inject, type PageTags } from './inject.js';
import { TextSplicer } from './splice-text.js';
import { renderTag, scriptTag } from './tags.js';

const longestRememberedPath = 512;
const clientParts = ['elements', 'values', 'requests', 'main'];

export async function compileInjection(
  rules: readonly PageRule[],
  eventsPath: string,
  model: Model,
  root: string,
  problems: Problems,
): Promise<RunningExtension> {
  const settings = clientSettingsOf(model, eventsPath);
  const assets = new PageScripts(
    `${settings.endpoint}/client.js`,
    await readClient(root, problems),
  );
  const bindings = new BoundMethods(settings, problems);
  const hasLoginPage = model.urls.has('login') || model.settings.login?.value.method === 'FORM';
  const events = new PageEvents(bindings, hasLoginPage);
  const splicer = new TextSplicer();
  const injections = new BoundedMap<string, PageTags | null>(4096);

  const rendered = rules.map((rule) => ({
    rule,
    tags: rule.tags.map((tag) => renderTag(tag, settings.contextPath, assets, problems)).join(''),
    bindings: isInteractive(rule) ? scriptTag({ src: assets.add(bindings.bind(rule)) }) : '',
  }));

  function injectionFor(spellings: readonly string[], pageUrl?: string): PageTags | null {
    const matching = rendered.filter(({ rule }) => appliesTo(rule, spellings));
    const bound = matching.map((entry) => entry.bindings).join('');
    const client = bound && scriptTag({ src: assets.clientUrl, 'data-page': pageUrl });
    const tags = matching.map((entry) => entry.tags).join('') + bound + client;
    return tags === '' ? null : { tags, hash: hashOf(tags) };
  }

  function rememberedInjectionFor(spellings: readonly string[]): PageTags | null {
    const key = spellings.join('\n');
    let injection = injections.get(key);
    if (injection === undefined) {
      injection = injectionFor(spellings);
      if (key.length <= longestRememberedPath) injections.set(key, injection);
    }
    return injection;
  }

  async function finishForm(ctx: RequestContext): Promise<void> {
    const page = events.pageShownBy(ctx);
    const injection = page && injectionFor(page.spellings, page.url);
    if (injection) await inject(ctx, injection, splicer);
  }

  /** Gives what to do to the answer, or nothing if no rule matches the path. */
  function plan(ctx: RequestContext, spellings: readonly string[]): Finisher | undefined {
    if (spellings.includes(eventsPath)) return { onContext: finishForm };
    const injection = rememberedInjectionFor(spellings);
    if (!injection) return undefined;
    // The client is fetching a part for a page that has its tags already.
    if (ctx.req.headers['foyer-fragment']) {
      return { onContext: async () => ctx.vary('Foyer-Fragment') };
    }

    const hidden = hideConditions(ctx, model.mimeTypes);
    const onContext = (): Promise<void> => inject(ctx, injection, splicer);
    if (!hidden) return { onContext, inText: (page) => splicer.splice(page, injection.tags) };
    return { onContext: () => onContext().then(() => answerConditions(ctx, hidden)) };
  }

  return {
    finisherFor: (ctx, { spellings }) => plan(ctx, spellings),
    runs: { 'page-events': (ctx) => events.handle(ctx), 'page-client': (ctx) => assets.serve(ctx) },
  };
}

function isInteractive({ events, forms }: PageRule): boolean {
  return events.length > 0 || forms.length > 0;
}

function clientSettingsOf({ settings, urls }: Model, eventsPath: string): ClientSettings {
  const contextPath = publicPathOf(settings);
  const login = urls.get('login')?.url;
  const loginUrl = login && isLocalUrl(login) ? contextPath + login : login;
  return {
    contextPath,
    endpoint: contextPath + eventsPath,
    loginUrl: loginUrl?.includes('/WEB-INF/') ? undefined : loginUrl,
  };
}

async function readClient(root: string, problems: Problems): Promise<string | Buffer> {
  const file = 'WEB-INF/vroom.js';
  try {
    return await readFile(join(root, file));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') {
      const message = `The file cannot be read (${messageOf(error)}). Fix the file, or remove it.`;
      problems.add('unreadable-file', { file }, message);
    }
  }
  const folder = ownFile('dist/extensions/page-injection/client', 'Page injection');
  const parts = await Promise.all(
    clientParts.map((name) => readFile(join(folder, `${name}.js`), 'utf8')),
  );
  // Keeps their names out of the page's globals.
  return `(() => {\n${parts.join('')}})();\n`;
}

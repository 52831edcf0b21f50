import { readBody } from '../binding/body.js';
import { parameterOf, queryOf } from '../binding/query.js';
import { replaceAccessor } from '../http/accessors.js';
import type { UrlFor, User } from '../http/context.js';
import type { RequestSession } from '../http/exchange.js';
import { adaptResponse } from '../http/koa-response.js';
import { aborterOf } from '../http/signal.js';
import { Koa } from '../packages.cjs';
import type { KernelContext } from '../kernel/compiled-model.js';
import { awaitedAtLatest } from '../sessions/forgotten-await.js';

/** What Foyer adds to Koa's context. It lives on the prototype, so a request pays only for use. */
const members: ThisType<KernelContext> & object = {
  get route() {
    return this.exchange.route;
  },
  get contextPath() {
    return this.exchange.compiled.links.contextPath;
  },
  get servletPath() {
    return this.exchange.servletPath;
  },
  get pathInfo() {
    return this.exchange.pathInfo;
  },
  get application() {
    return this.exchange.compiled.applicationScope;
  },
  get session() {
    return this.openSession().data;
  },
  set session(data) {
    this.openSession().assign(data);
  },
  get user() {
    const { identified, session } = this.exchange;
    return identified === undefined ? session?.user : (identified ?? undefined);
  },
  set user(user: User | undefined) {
    this.exchange.identified = user || null;
  },
  // An application may look for `signal`, `locale` or `t` on `app.context`, which has no request.
  get signal() {
    return this.exchange && aborterOf(this).signal;
  },
  set signal(value) {
    replaceAccessor(this, 'signal', value);
  },
  get urlFor() {
    const { links } = this.exchange.compiled;
    return links.urlFor.bind(links, this) as UrlFor;
  },
  get locale() {
    return this.exchange?.compiled.renderer.messages.negotiate(this);
  },
  set locale(value) {
    replaceAccessor(this, 'locale', value);
  },
  get t() {
    const messages = this.exchange?.compiled.renderer.messages;
    return messages?.format.bind(messages, this);
  },
  set t(value) {
    replaceAccessor(this, 't', value);
  },

  parameter(name: string): string | undefined {
    return parameterOf(this, name);
  },
  async readBody(): Promise<unknown> {
    return (await readBody(this)).value;
  },
  openSession(): RequestSession {
    const { runtime, sessionPolicy } = this.exchange.compiled;
    return (this.exchange.session ??= runtime.sessions.open(this, sessionPolicy));
  },
  login(user: User): Promise<string> {
    return awaitedAtLatest(this, 'ctx.login()', logIn(this, user));
  },
  logout(): Promise<void> {
    return awaitedAtLatest(this, 'ctx.logout()', logOut(this));
  },
  flash(key: string, message: string): void {
    this.openSession().flash(key, message);
  },
};

async function logIn(ctx: KernelContext, user: User): Promise<string> {
  const firstAskedFor = await ctx.openSession().login(user);
  ctx.exchange.identified = undefined;
  for (const task of ctx.exchange.afterLogin?.splice(0) ?? []) await task();
  if (firstAskedFor === undefined) return `${ctx.contextPath}/`;
  return ctx.exchange.compiled.proxyPrefix?.add(firstAskedFor) ?? firstAskedFor;
}

async function logOut(ctx: KernelContext): Promise<void> {
  await ctx.exchange.session?.logout();
  ctx.exchange.identified = undefined;
}

/** A Koa application whose contexts are Foyer's. */
export function createKoa(proxies: number): Koa {
  const koa = new Koa({ proxy: proxies > 0, maxIpsCount: proxies });
  Object.defineProperties(koa.context, Object.getOwnPropertyDescriptors(members));

  // Koa's own parser takes quadratic time, and has no limit.
  const query = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(koa.request), 'query');
  Object.defineProperty(koa.request, 'query', {
    ...query,
    get(this: Koa.Request) {
      return queryOf(this.ctx as KernelContext);
    },
  });
  adaptResponse(koa);
  return koa;
}

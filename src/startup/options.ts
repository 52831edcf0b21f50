import type { Container } from 'inversify';
import type { Context, User, Users } from '../http/context.js';
import { defaultLimits, type Limits } from '../http/limits.js';
import type { Logger } from '../http/logger.js';
import type { Class } from '../model/classes.js';
import { emptyLayer, type Layer } from '../model/layer.js';
import { optionOrigin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import type { UserRouter } from '../routing/user-routers.js';
import type { TlsOptions } from '../server/server.js';
import type { SessionOptions } from '../sessions/sessions.js';
import type { ViewEngine } from '../views/engine.js';
import { isRefreshingClass, type RefreshUser } from './refresh-user.js';

/** Written as a method, so that middleware typed for Koa's own context is accepted too. */
type AnyMiddleware = { run(ctx: Context, next: () => Promise<void>): unknown }['run'];

/** The options of `bootstrap()`, `createApp()` and `testApp()`. */
export interface Options {
  /** The folder with `views/`, `public/` and the XML files. Default: the working directory. */
  readonly root?: string;
  /**
   * Folders to search for exported classes. Default: the entry script's folder, or none if you pass
   * `classes`.
   */
  readonly scan?: string | readonly string[];
  /** Handler classes, services, filters, listeners and health checks, without scanning. */
  readonly classes?: readonly Class[];
  /**
   * XML files to read in place of `foyer.xml` and the other default files. Later files override
   * earlier ones, and those in `FOYER_CONFIG` always come last.
   */
  readonly config?: string | readonly string[];
  /** The port to listen on. 0 picks a free one. Default: `PORT`, or 3000. */
  readonly port?: number;
  /** The address to listen on. Default: `HOST`, or `localhost`. */
  readonly host?: string;
  /** A prefix for all the application's URLs, such as `'/shop'`. */
  readonly contextPath?: string;
  /** The prefix that a proxy removes from each request. Foyer adds it to URLs and cookies. */
  readonly proxyPrefix?: string;
  /** Adds your own inversify bindings, which override the scanned services. */
  readonly bind?: (container: Container) => unknown;
  /** Koa middleware. It runs before routing, so no guard protects what it sends itself. */
  readonly middleware?: readonly AnyMiddleware[];
  /** Your own `@koa/router`s, tried when no route matches. URL guards and filters apply. */
  readonly routers?: readonly UserRouter[];
  /** Finds the user of a request without a session, for example from a token. */
  readonly identify?: (ctx: Context) => User | undefined | Promise<User | undefined>;
  /** Checks the names and passwords of BASIC and FORM login. */
  readonly users?: Users | Class<Users>;
  /**
   * Reloads the logged-in user on each request. Return `undefined` to end the session. Pass a
   * function, or a class with `refresh(user)`, which can take services.
   */
  readonly refreshUser?: RefreshUser;
  /** The valid roles. If a guard uses any other role, the application does not start. */
  readonly roles?: readonly string[];
  /** Refuses to start if a route has no `@Roles`, `@Policy` or `@Public()`. */
  readonly requireGuards?: boolean;
  /** Named URLs, such as `{ login: '/login' }`. */
  readonly urls?: Readonly<Record<string, string>>;
  /** The session store, timeout and cookie. Default: in memory, for 30 idle minutes. */
  readonly sessions?: SessionOptions;
  /** The number of proxies in front, whose `X-Forwarded-*` headers count. `true` means one. */
  readonly trustProxy?: boolean | number;
  /** A key and a certificate, to serve HTTPS as well as HTTP. */
  readonly tls?: TlsOptions;
  /** The port that redirects to HTTPS use. Default: the port of `tls`, or 443. */
  readonly httpsPort?: number;
  /** With `'/health'`, Foyer answers `/health/live` and `/health/ready`. */
  readonly health?: string;
  /** The number of server processes. More than one needs a shared session store. Default: 1. */
  readonly workers?: number;
  /** Reloads the XML files when they change. */
  readonly watch?: boolean;
  /** Size limits for bodies and uploads. `@Limits` overrides them for one route. */
  readonly limits?: Partial<Limits>;
  /** Your own pino logger, or `false` to log nothing. */
  readonly logger?: Logger | false;
  /** Logs one entry for each request, and sends its id in `X-Request-Id`. */
  readonly requestLog?: boolean;
  /** A template engine to use in place of Eta. */
  readonly views?: ViewEngine;
}

type Expectation = readonly [description: string, holds: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isCount = (value: unknown, least: number): boolean =>
  Number.isInteger(value) && (value as number) >= least;
const has = (value: unknown, method: string): boolean => isFunction(Object(value)[method]);

function listOf(holds: (value: unknown) => boolean): (value: unknown) => boolean {
  return (value) => Array.isArray(value) && value.every(holds);
}

const paths: Expectation = ['a path or a list of paths', (value) => [value].flat().every(isText)];
const port: Expectation = ['a number from 0 to 65535', (n) => isCount(n, 0) && Number(n) < 65_536];

const expectations: Record<keyof Options, Expectation> = {
  root: ['the path of a folder', isText],
  scan: paths,
  classes: ['a list of classes (an undefined one means a circular import)', listOf(isFunction)],
  config: paths,
  port,
  host: ['a host name or an address', isText],
  contextPath: ['a path such as "/shop"', isText],
  proxyPrefix: ['a path such as "/app"', isText],
  bind: ['a function', isFunction],
  middleware: ['a list of Koa middleware functions', listOf(isFunction)],
  routers: ['a list of routers, not their routes()', listOf((value) => has(value, 'routes'))],
  identify: ['a function', isFunction],
  users: [
    'an object or a class with authenticate(name, password)',
    (value) => has(value, 'authenticate') || has(Object(value).prototype, 'authenticate'),
  ],
  refreshUser: [
    'a function, or a class with refresh(user)',
    (value) => (isRefreshingClass(value) ? has(value.prototype, 'refresh') : isFunction(value)),
  ],
  roles: ['a list of names, such as ["admin"]', listOf(isText)],
  requireGuards: ['true or false', (value) => typeof value === 'boolean'],
  urls: ['an object of URLs', (value) => isObject(value) && Object.values(value).every(isText)],
  sessions: ['an object with store, timeoutMinutes or cookie', isObject],
  trustProxy: [
    'true, false or a count',
    (value) => typeof value === 'boolean' || isCount(value, 0),
  ],
  tls: ['an object with key, cert and port', isObject],
  httpsPort: port,
  health: ['a path such as "/health"', isText],
  workers: ['a whole number from 1', (value) => isCount(value, 1)],
  watch: ['true or false', (value) => typeof value === 'boolean'],
  limits: [
    `an object that gives ${Object.keys(defaultLimits).join(', ')} as whole numbers`,
    (value) => isObject(value) && Object.entries(value).every(isLimit),
  ],
  logger: ['a pino logger or false', (value) => value === false || has(value, 'isLevelEnabled')],
  requestLog: ['true or false', (value) => typeof value === 'boolean'],
  views: ['an object with extension and compile(file)', (value) => has(value, 'compile')],
};

function isLimit([name, value]: [string, unknown]): boolean {
  return Object.hasOwn(defaultLimits, name) && (isCount(value, 0) || value === Infinity);
}

/** Reports the options that are wrong, and gives the others, with the environment's defaults. */
export function checkOptions(given: Options, problems: Problems): Options {
  const { PORT, HOST } = process.env;
  const fromEnvironment = { port: PORT ? Number(PORT) : undefined, host: HOST || undefined };
  const entries = [...Object.entries(fromEnvironment), ...Object.entries(given)];
  const stated = new Map<string, unknown>(entries.filter(([, value]) => value !== undefined));

  for (const [name, value] of stated) {
    const isKnown = Object.hasOwn(expectations, name);
    const [description, holds] = isKnown ? expectations[name as keyof Options] : [];
    if (holds?.(value)) continue;
    const subject =
      name === 'port' && given.port === undefined ? `PORT is "${PORT}", but it` : 'It';
    const message = isKnown
      ? `${subject} must be ${description}.`
      : `There is no such option.${didYouMean(name, Object.keys(expectations))}`;
    problems.add('bad-option', optionOrigin(name), message);
    stated.delete(name);
  }
  const options: Options = Object.fromEntries(stated);
  warnOfExpress(options, problems);
  return options;
}

function warnOfExpress({ middleware = [] }: Options, problems: Problems): void {
  for (const [index, { name, length }] of middleware.entries()) {
    if (length < 3) continue;
    const message = `${name || `Middleware ${index + 1}`} takes ${length} parameters, as middleware for Express does. Foyer calls it with (ctx, next): use a package for Koa.`;
    problems.add('no-effect', optionOrigin('middleware'), message);
  }
}

const settingOptions = [
  'contextPath',
  'proxyPrefix',
  'httpsPort',
  'health',
  'requestLog',
  'requireGuards',
] as const;

/** The options that a file can override, as the layer below all files. */
export function layerOfOptions(options: Options): Layer {
  const { roles, urls = {} } = options;
  const layer = emptyLayer();
  for (const name of settingOptions) {
    const value = options[name];
    if (value === undefined) continue;
    Object.assign(layer.settings, { [name]: { value, origin: optionOrigin(name) } });
  }
  if (roles) layer.settings.declaresRoles = { value: true, origin: optionOrigin('roles') };
  for (const role of roles ?? []) layer.roles.set(role, optionOrigin('roles'));
  for (const [id, url] of Object.entries(urls)) {
    layer.urls.set(id, { url, origin: optionOrigin(`urls.${id}`) });
  }
  return layer;
}

export { bootstrap, createApp } from './startup/bootstrap.js';
export type { App } from './startup/app.js';
export type { Options } from './startup/options.js';
export { StartupError, type Problem } from './model/problems.js';

export { Delete, Get, Patch, Post, Put, RequestMapping } from './decorators/routes.js';
export { Filter, Listener } from './decorators/routes.js';
export { Body, CurrentUser, Header, Param, Query, Upload } from './decorators/arguments.js';
export { argument } from './decorators/own-argument.js';
export { Catch } from './catching/catch.js';
export { CrossOrigin } from './decorators/guards.js';
export { Validate } from './decorators/validate.js';
export { Roles } from './controls/roles.js';
export { Policy } from './controls/policy.js';
export { Public } from './controls/public.js';
export { SecureConnection } from './controls/https.js';
export { HealthCheck } from './health/health-check.js';
export { RateLimit } from './controls/rate-limit.js';
export { Timeout } from './controls/timeout.js';
export { Limits } from './controls/limits.js';
export { SetHeader } from './controls/header.js';
export { Use } from './controls/filter.js';
export { Service, Setting } from './decorators/services.js';
export { RequestHandler, RestfulHandler } from './decorators/base-classes.js';
export { Type } from './binding/type.js';
export { validators } from './validation/validators/index.js';

export { back, events, forward, json, redirect, text, view, type Result } from './http/results.js';
export { HttpError, InvalidForm } from './http/errors.js';
export type { Context, State, User, Users } from './http/context.js';

export { hashPassword, verifyPassword } from './security/passwords.js';
export type { SessionStore } from './sessions/store.js';
export type { ViewEngine } from './views/engine.js';
export type { ViewForm } from './views/scope.js';

import type { Model } from '../model/model.js';
import { optionOrigin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { isPlainPath } from '../routing/canonical-path.js';
import { checkSessionCookie } from '../sessions/cookie-warnings.js';
import type { Options } from './options.js';

/** Checks the settings that hold for the whole application against each other and the options. */
export function checkSettings({ settings }: Model, options: Options, problems: Problems): void {
  const { contextPath, proxyPrefix, login, distributable } = settings;
  if (contextPath && !isPlainPath(contextPath.value)) {
    const message = `"${contextPath.value}" is not a context path. Write one such as "/shop", or "" for none.`;
    problems.add('bad-path', contextPath.origin, message);
  }
  if (proxyPrefix && !isPlainPath(proxyPrefix.value)) {
    const message = `"${proxyPrefix.value}" is not a proxy prefix. Write only the path that the proxy removes, such as "/app", or "" for none.`;
    problems.add('bad-path', proxyPrefix.origin, message);
  }
  if (login && !options.users) {
    const message = `${login.value.method} login has nothing that checks passwords. Give bootstrap() the option users.`;
    problems.add('login-needs-users', login.origin, message);
  }

  checkSessionCookie(options.sessions, settings, problems);
  if (options.sessions?.store) return;
  const cure =
    "Give bootstrap() a shared store: sessions: { store: redisSessions(url) }, from 'foyer-mvc/redis'.";
  if ((options.workers ?? 1) > 1) {
    const message = `Each worker would keep separate sessions in its own memory. ${cure}`;
    problems.add('workers-need-shared-sessions', optionOrigin('workers'), message);
  }
  if (distributable?.value) {
    const message = `Sessions are kept in this process's memory. ${cure}`;
    problems.add('not-distributable', distributable.origin, message);
  }
}

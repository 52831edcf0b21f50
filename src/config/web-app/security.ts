import type { Constraint } from '../../model/constraints.js';
import type { Problems } from '../../model/problems.js';
import type { LoginSettings } from '../../model/settings.js';
import type { DialectContext } from '../dialect.js';
import { quote, type XmlElement } from '../../xml/element.js';
import { oneOf, text, type ValueType } from '../../xml/values.js';
import { pageIn, patternsOf, servletPattern, toUrlPattern } from './url-patterns.js';

const transport = oneOf('NONE', 'INTEGRAL', 'CONFIDENTIAL');

const httpMethod: ValueType<string> = {
  parse: (value) => (/^[a-z][\w-]*$/i.test(value) ? value.toUpperCase() : undefined),
  cure: 'Write one method, such as GET, in each element.',
};

export function readSecurity(root: XmlElement, { layer, problems }: DialectContext): void {
  const declaredRoles = root.all('security-role').flatMap(roleNamesOf);
  for (const role of declaredRoles) layer.roles.set(role, root.origin);
  for (const element of root.all('security-constraint')) {
    layer.constraints.push(...readConstraint(element, declaredRoles, problems));
  }

  const deny = root.child('deny-uncovered-http-methods');
  if (deny) layer.settings.denyUncoveredMethods = { value: true, origin: deny.origin };

  const config = root.child('login-config');
  const login = config && readLogin(config, problems);
  if (config && login) layer.settings.login = { value: login, origin: config.origin };
}

function readConstraint(
  element: XmlElement,
  declaredRoles: readonly string[],
  problems: Problems,
): Constraint[] {
  const auth = element.child('auth-constraint');
  const access = auth ? readAccess(auth, declaredRoles, problems) : 'open';
  const guarantee = element.child('user-data-constraint')?.requiredChild('transport-guarantee');
  const secure = (guarantee?.content(transport)?.value ?? 'NONE') !== 'NONE';

  element.requiredChild('web-resource-collection');
  return element.all('web-resource-collection').flatMap((collection) => {
    collection.requiredChild('url-pattern');
    const methods = readMethods(collection, problems);
    return patternsOf(collection, servletPattern, problems).map(({ value, origin }) => {
      return { pattern: toUrlPattern(value), methods, access, secure, origin };
    });
  });
}

function readAccess(
  auth: XmlElement,
  declaredRoles: readonly string[],
  problems: Problems,
): Constraint['access'] {
  const roles = roleNamesOf(auth);
  if (roles.includes('**') && !declaredRoles.includes('**')) return 'any-user';
  if (declaredRoles.length > 0) {
    return roles.flatMap((role) => (role === '*' ? declaredRoles : role));
  }

  // The `*` stays, as a role that nobody has: an empty list would override other constraints.
  if (roles.includes('*')) {
    const message =
      'The role * stands for the declared roles, and there are none. Declare them with ' +
      '<security-role>, or write ** for anyone who is logged in.';
    problems.add('no-effect', auth.origin, message);
  }
  return roles;
}

function roleNamesOf(parent: XmlElement): string[] {
  return parent.all('role-name').flatMap((role) => role.content(text)?.value ?? []);
}

function readMethods(collection: XmlElement, problems: Problems): Constraint['methods'] {
  const namesIn = (name: string): string[] =>
    collection.all(name).flatMap((method) => method.content(httpMethod)?.value ?? []);
  const listed = namesIn('http-method');
  const omitted = namesIn('http-method-omission');
  if (listed.length === 0) return { except: true, names: omitted };
  if (omitted.length > 0) {
    const message = 'A collection takes <http-method> or <http-method-omission>. Keep one kind.';
    problems.add('bad-value', collection.origin, message);
  }
  return { except: false, names: listed };
}

function readLogin(config: XmlElement, problems: Problems): LoginSettings | undefined {
  const declared = config.child('auth-method');
  const method = declared?.text.toUpperCase() ?? '';
  if (method === 'FORM') {
    const form = config.requiredChild('form-login-config');
    const loginPage = form && pageIn(form, 'form-login-page', problems);
    const errorPage = form && pageIn(form, 'form-error-page', problems);
    return loginPage && errorPage ? { method, loginPage, errorPage } : undefined;
  }

  for (const { origin } of config.all('form-login-config')) {
    const message = '<form-login-config> counts only with <auth-method>FORM</auth-method>.';
    problems.add('no-effect', origin, `${message} Choose that method, or remove this.`);
  }
  if (method === 'BASIC') return { method, realm: config.child('realm-name')?.text || undefined };
  if (declared && method !== '') {
    const message =
      `Foyer cannot log in by ${quote(declared.text)}. Write BASIC or FORM, or remove ` +
      '<login-config> and recognise users with the identify option.';
    problems.add('unsupported-login', declared.origin, message);
  }
  return undefined;
}

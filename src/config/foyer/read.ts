import { demandHttps } from '../../controls/https.js';
import { demandRoles, roleList, writtenRoles } from '../../controls/roles.js';
import type { Control } from '../../model/controls.js';
import type { Message } from '../../model/model.js';
import type { Problems } from '../../model/problems.js';
import { compileRule } from '../../validation/validators/index.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { checkGrammar } from '../../xml/grammar.js';
import { addOnce } from '../../xml/unique.js';
import { boolean, text, textOrEmpty } from '../../xml/values.js';
import { grammar, latestVersion, topLevelChildren } from './grammar.js';
import { readControls, readRequests } from './request.js';
import { applyRootAttributes } from './root.js';
import { readDestination, readParameter, readValidation } from './shared.js';
import { languageTag, roleName, urlPattern, version } from './values.js';

/** Files of Easy Java Websites have no fixed root, and are known by what it holds. */
export function isEjwFile({ children }: XmlElement): boolean {
  const isKnown = ({ name }: XmlElement): boolean => topLevelChildren.includes(`${name}*`);
  return children.length === 0 || children.some(isKnown);
}

export function readFoyer(root: XmlElement, context: DialectContext): void {
  const { layer, problems } = context;
  if (isOfLaterVersion(root, problems)) return;
  checkGrammar(root, grammar, problems, 'foyer');
  applyRootAttributes(root.attributes, layer, problems);
  for (const element of root.all('parameter')) readParameter(element, layer.parameters, problems);
  for (const element of root.all('service')) readService(element, context);
  for (const element of root.all('guard')) readGuard(element, context);
  for (const element of root.all('path')) readPath(element, context);
  for (const element of root.all('role')) readRole(element, context);
  for (const element of root.all('validation')) {
    element.requiredAttribute('id', text);
    const rule = readValidation(element, context);
    // Nothing else would check a rule that no request uses yet.
    if (rule) compileRule(rule, problems);
  }
  readNamedUrls(root, context);
  readMessages(root, context);
  if (root.child('request')) layer.requests = readRequests(root, context);
}

/** Nothing else is said of such a file, whose elements may all be right in its own version. */
function isOfLaterVersion(root: XmlElement, problems: Problems): boolean {
  const stated = root.attribute('version', version);
  if (!stated || stated.value <= latestVersion) return false;
  const message = `This file is of version ${stated.value}, and this Foyer reads only version ${latestVersion}. Upgrade foyer-mvc.`;
  problems.add('unknown-dialect', stated.origin, message);
  return true;
}

function readGuard(element: XmlElement, { layer, problems }: DialectContext): void {
  const { origin, attributes } = element;
  const pattern = element.requiredAttribute('pattern', urlPattern);
  const roles = element.attribute('role', roleList);
  const secure = element.attribute('secureConnection', boolean);

  const controls: Control[] = [];
  if (secure?.value) controls.push(demandHttps(origin));
  if (roles) controls.push(demandRoles(writtenRoles(roles.value), origin));
  const mayBeSecure = attributes.has('secureConnection') && secure?.value !== false;
  if (!attributes.has('role') && !mayBeSecure) {
    const message = '<guard> protects nothing. Give it a "role" or secureConnection="true".';
    problems.add('missing-value', origin, `${message} Only <request ref> can loosen a guard.`);
  }
  if (pattern) layer.pathControls.push({ pattern: pattern.value, controls, origin });
}

function readService(element: XmlElement, { layer, problems }: DialectContext): void {
  const type = element.requiredAttribute('type', text);
  const replacement = element.requiredAttribute('class', text);
  if (type && replacement) addOnce(layer.services, type, replacement, 'service', problems);
}

function readPath(element: XmlElement, { layer, problems }: DialectContext): void {
  const { origin, children } = element;
  const pattern = element.requiredAttribute('pattern', urlPattern)?.value;
  const changes = readControls(element, problems) ?? [];
  if (children.length === 0) {
    const message = '<path> holds no control. Put one inside it, such as <header> or <rateLimit>.';
    problems.add('no-effect', origin, message);
  }
  if (pattern) layer.paths.push({ pattern, changes, origin });
}

function readRole(element: XmlElement, { layer }: DialectContext): void {
  const name = element.requiredAttribute('name', roleName);
  if (!name) return;
  layer.roles.set(name.value, name.origin);
  layer.settings.declaresRoles ??= { value: true, origin: element.origin };
}

/** At the top, an outcome belongs to every route, which is what a named URL does. */
function readNamedUrls(root: XmlElement, context: DialectContext): void {
  for (const element of root.each()) {
    if (!['url', 'forward', 'redirect'].includes(element.name)) continue;
    const outcome = readDestination(element, context);
    if (outcome && outcome.key.value !== element.attributes.get('id')?.value) {
      addOnce(context.layer.urls, outcome.key, outcome.destination, 'URL', context.problems);
    }
  }
}

function readMessages(root: XmlElement, { layer, problems }: DialectContext): void {
  const messages = new Map<string, Message>();
  for (const element of root.all('message')) {
    const { origin } = element;
    const id = element.requiredAttribute('id', text)?.value;
    const value = element.requiredAttribute('value', textOrEmpty)?.value;
    const locale = element.attribute('locale', languageTag)?.value;
    const hasBadLocale = element.attributes.has('locale') && locale === undefined;
    if (id === undefined || value === undefined || hasBadLocale) continue;
    const name = { value: locale ? `${id} (${locale})` : id, origin };
    addOnce(messages, name, { id, value, locale, origin }, 'message', problems);
  }
  for (const message of messages.values()) layer.messages.push(message);
}

// Who a request counts as. Each name is short, whatever the request holds.
import { createHash } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { queryOf } from '../../binding/query.js';
import { Refusal } from '../../http/errors.js';
import type { RequestContext } from '../../http/exchange.js';

const mostValues = 100;
const plainAddress = /^(?:::ffff:)?(\d{1,3}(?:\.\d{1,3}){3})(?::\d+)?$/;

/** An IPv6 client is its /64, all of which one subscriber can use. Some proxies add the port. */
export function byAddress(ip: string): string {
  const plain = plainAddress.exec(ip)?.[1];
  if (plain !== undefined) return plain;
  const address = ip.replace(/^\[(.*)\](:\d+)?$/, '$1').replace(/%.*/, '');
  if (!isIPv6(address)) return digestOf(ip);

  const groups = groupsOf(address);
  if (groups.slice(0, 6).join(':') !== '0:0:0:0:0:ffff') return `${groups.slice(0, 4).join(':')}::`;
  const halves = groups.slice(6).map((group) => parseInt(group, 16));
  return halves.flatMap((half) => [half >> 8, half & 255]).join('.');
}

/** All eight, in their shortest spelling. */
function groupsOf(address: string): string[] {
  const canonical = new URL(`http://[${address}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = canonical.split('::').map((part) => (part ? part.split(':') : []));
  return [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
}

export function byUser(id: string | number): string {
  const text = String(id);
  return /^[\w-]{1,40}$/.test(text) ? `user ${text}` : digestOf(`user ${text}`);
}

/** The handler may take the field from any of its places, so each value in each of them counts. */
export function byField(ctx: RequestContext, name: string): string[] {
  const path = pathOf(name);
  const { body } = ctx.exchange;
  const flat = [ctx.params, queryOf(ctx), body?.fields ?? {}].flatMap(Object.entries);
  const named = flat.filter(([key]) => pathOf(key).join('.') === path.join('.'));
  const values = [...named.flatMap(([, value]) => value), ...valuesAt(body?.value, path)];

  const texts = new Set(values.map(comparable).filter((text) => text !== ''));
  if (texts.size <= mostValues) return [...texts].map((text) => digestOf(`field ${text}`));
  throw new Refusal(400, `The field "${name}" may have ${mostValues} values at most.`);
}

/** `user[email]`, `user.email` and `user[email][0]` name the same field. */
function pathOf(name: string): string[] {
  return name.split(/[.[\]]/).filter((part) => !/^\d*$/.test(part));
}

function valuesAt(holder: unknown, path: readonly string[]): unknown[] {
  if (Array.isArray(holder)) return holder.flatMap((item) => valuesAt(item, path));
  const [name, ...rest] = path;
  if (name === undefined) return [holder];
  if (typeof holder !== 'object' || holder === null || !Object.hasOwn(holder, name)) return [];
  return valuesAt(Reflect.get(holder, name), rest);
}

function comparable(value: unknown): string {
  if (typeof value !== 'string' && typeof value !== 'number') return '';
  // Upper case first, so that the long s and the dotless i fall in with s and i.
  return String(value).normalize('NFKC').trim().toUpperCase().toLowerCase();
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest().toString('base64url', 0, 15);
}

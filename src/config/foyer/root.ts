import type { Layer } from '../../model/layer.js';
import type { Sourced } from '../../model/origin.js';
import type { Problems } from '../../model/problems.js';
import type { SettingValues } from '../../model/settings.js';
import { convert } from '../../xml/element.js';
import { boolean, integer, text, textOrEmpty, type ValueType } from '../../xml/values.js';
import { host } from './values.js';

export const rootAttributes: readonly string[] = [
  'contextPath',
  'proxyPrefix',
  'httpsPort',
  'health',
  'classPrefix',
  'useDomainName',
  'urlRewriting',
  'requestLog',
  'requireGuards',
  'initDestroyHandler',
];

/** Takes the attributes of `<foyer>`, or init-params of the same names. Ignores other names. */
export function applyRootAttributes(
  values: { get(name: string): Sourced<string> | undefined },
  layer: Layer,
  problems: Problems,
): void {
  function read<T>(name: string, type: ValueType<T>): Sourced<T> | undefined {
    const raw = values.get(name);
    return raw && convert(raw, type, `The setting "${name}"`, problems);
  }

  function set<Name extends keyof SettingValues>(
    name: Name,
    setting: Sourced<SettingValues[Name]> | undefined,
  ): void {
    if (setting) Object.assign(layer.settings, { [name]: setting });
  }

  set('contextPath', read('contextPath', textOrEmpty));
  set('proxyPrefix', read('proxyPrefix', textOrEmpty));
  set('httpsPort', read('httpsPort', integer({ min: 1, max: 65535 })));
  set('health', read('health', textOrEmpty));
  set('classPrefix', read('classPrefix', text));
  set('domainName', read('useDomainName', host));
  set('urlRewriting', read('urlRewriting', boolean));
  set('requestLog', read('requestLog', boolean));
  set('requireGuards', read('requireGuards', boolean));

  const handler = read('initDestroyHandler', text);
  if (handler) {
    const { value: name, origin } = handler;
    layer.components.push({ kind: 'lifecycle', name, type: name, parameters: {}, origin });
  }
}

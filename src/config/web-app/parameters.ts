import type { ParameterValue } from '../../model/model.js';
import type { Sourced } from '../../model/origin.js';
import type { Problems } from '../../model/problems.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { boolean, integer, text, textOrEmpty, type ValueType } from '../../xml/values.js';
import { declare, reportNeedsJvm } from './reporting.js';

export type Parameters = ReadonlyMap<string, Sourced<string>>;

const signed = (bits: number): ValueType<number> =>
  integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });

const long: ValueType<number | bigint> = {
  parse(value) {
    if (!/^[+-]?\d+$/.test(value)) return undefined;
    const exact = BigInt(value);
    if (BigInt.asIntN(64, exact) !== exact) return undefined;
    return Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
  },
  cure: 'Write a whole number that fits 64 bits.',
};

const decimal: ValueType<number> = {
  parse(value) {
    const number = Number(/^([+-]?[\d.]+(?:e[+-]?\d+)?)[df]?$/i.exec(value)?.[1]);
    return Number.isFinite(number) ? number : undefined;
  },
  cure: 'Write a decimal number such as 0.25.',
};

const character: ValueType<string> = {
  parse: (value) => (value.length === 1 ? value : undefined),
  cure: 'Write one character.',
};

const entryTypes = new Map<string, ValueType<ParameterValue>>([
  ['String', textOrEmpty],
  ['Character', character],
  ['Boolean', boolean],
  ['Byte', signed(8)],
  ['Short', signed(16)],
  ['Integer', signed(32)],
  ['Long', long],
  ['Float', decimal],
  ['Double', decimal],
]);

export function readParameters(
  parent: XmlElement,
  elementName: 'context-param' | 'init-param',
  problems: Problems,
): Parameters {
  const parameters = new Map<string, Sourced<string>>();
  for (const element of parent.all(elementName)) {
    const name = element.requiredChild('param-name')?.content(text);
    const value = element.requiredChild('param-value')?.content(textOrEmpty);
    if (name && value) declare(parameters, name.value, value, 'parameter', problems);
  }
  return parameters;
}

export function plainValues(parameters: Parameters): Record<string, string> {
  return Object.fromEntries([...parameters].map(([name, { value }]) => [name, value]));
}

export function readApplicationParameters(
  root: XmlElement,
  { layer, problems }: DialectContext,
): void {
  for (const [name, value] of readParameters(root, 'context-param', problems)) {
    layer.parameters.set(name, value);
  }
  for (const entry of root.all('env-entry')) {
    const name = entry.requiredChild('env-entry-name')?.content(text);
    const value = readEntryValue(entry, problems);
    if (!name || !value) continue;
    const key = name.value.replace(/^java:comp\/env\//, '');
    declare(layer.parameters, key, value, 'parameter', problems);
  }
}

function readEntryValue(
  entry: XmlElement,
  problems: Problems,
): Sourced<ParameterValue> | undefined {
  const value = entry.child('env-entry-value');
  if (!value) {
    const cure =
      'No server supplies its value: add an <env-entry-value>, which may be ${env.NAME}.';
    reportNeedsJvm(entry, cure, problems);
    return undefined;
  }
  for (const part of ['injection-target', 'lookup-name', 'mapped-name']) {
    for (const element of entry.all(part)) {
      reportNeedsJvm(element, 'Inject the value with @Setting(name).', problems);
    }
  }

  const declared = entry.child('env-entry-type');
  const type = entryTypes.get(declared?.text.replace(/^java\.lang\./, '') ?? 'String');
  if (declared && !type) {
    const cure = `The value stays text. Foyer converts to ${[...entryTypes.keys()].join(', ')}.`;
    reportNeedsJvm(declared, cure, problems);
  }
  return value.content(type ?? textOrEmpty);
}

import { declarationOf } from './declarations.js';
import { split, type Source, type Sources, type Words } from './words.js';

export interface ValueType {
  /** The option `type` that stands for it. */
  readonly option: string;
  /** It has only certain strings or numbers. */
  readonly isChoice: boolean;
}

const constructors = new Map([
  ['number', 'Number'],
  ['boolean', 'Boolean'],
  ['bigint', 'BigInt'],
  ['Date', 'Date'],
]);
const literal = /^('.*'|".*"|-?\d[\d.]*)$/;
const absent = /^(undefined|null)$/;

/** The type of a value, or of each element. Nothing for `string`, and for what cannot be told. */
export function valueTypeOf(
  written: Words,
  source: Source,
  sources: Sources,
  aliases: readonly string[] = [],
): ValueType | undefined {
  const members = split(written, '|').filter((member) => !absent.test(member.join('')));
  const texts = members.map((member) => member.join(''));
  const [member, other] = members;
  if (!member) return undefined;
  if (texts.every((text) => literal.test(text))) {
    return { option: `[${texts.join(', ')}]`, isChoice: true };
  }
  if (other) return undefined;
  const list = /^\(?typeof([\w$]+)\)?\[number]$/.exec(member.join(''))?.[1];
  if (list) return { option: list, isChoice: true };
  const inner = unwrapped(member);
  if (inner) return valueTypeOf(inner, source, sources, aliases);

  const name = member.join('');
  const option = constructors.get(name);
  if (option) return { option, isChoice: false };
  if (name === 'string' || aliases.includes(name)) return undefined;
  const declared = declarationOf(name, source, sources);
  if (declared?.kind === 'enum') return { option: name, isChoice: true };
  if (declared?.kind === 'const enum') return { option: '[…its values]', isChoice: true };
  return declared && valueTypeOf(declared.definition, declared.source, sources, [...aliases, name]);
}

/** The `T` of `readonly T`, `T[]`, `Array<T>` or `(T)`. */
function unwrapped(type: Words): Words | undefined {
  if (type[0] === 'readonly') return type.slice(1);
  if (type.slice(-2).join('') === '[]') return type.slice(0, -2);
  if (/^(Readonly)?Array$/.test(type[0] ?? '')) return type.slice(2, -1);
  return type[0] === '(' && type.at(-1) === ')' ? type.slice(1, -1) : undefined;
}

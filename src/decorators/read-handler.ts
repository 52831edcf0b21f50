import { hasMethod, lineageOf, type KnownClass } from '../model/classes.js';
import type { Argument, Convention, Handler } from '../model/handlers.js';
import { inMember, type Origin, type Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { implicitArguments, readArguments } from './read-arguments.js';
import { readControls } from './read-controls.js';
import { readForm, readShow, warnIfNotReceived } from './read-form.js';
import { ownDecorations, type Decorations } from './records.js';

export const metadataCure =
  'Compile with tsc or swc, and let tsconfig.json extend "foyer-mvc/tsconfig.json", which sets experimentalDecorators and emitDecoratorMetadata. tsx, esbuild, Node itself and Vitest before version 4 emit no types. To run the source without a build, use "node --import @swc-node/register/esm-register src/main.ts".';

/** Reads a method with all that it inherits. It is static if the instances have none of the name. */
export function readHandler(
  known: KnownClass,
  method: string,
  convention: Convention,
  problems: Problems,
): Handler {
  const { type, name: className } = known;
  const isStatic = !hasMethod(type, method);
  const lineage = lineageOf(type);
  const owners = lineage.map((link): object => (isStatic ? link : link.prototype));
  const ofClass = decorationsOf(lineage).reverse();
  const ofMethod = decorationsOf(owners, method);
  const levels = lineage.map((link) => ({
    ofClass: ownDecorations(link),
    ofMethod: ownDecorations(isStatic ? link : link.prototype, method),
  }));

  const name = `${className}.${method}`;
  const origin = originOf([...ofMethod, ...ofClass.toReversed()], name);
  const form = readForm(ofMethod, problems);
  const isMapped = ofMethod.some(({ mappings }) => mappings.length > 0);
  const calledAs = isMapped && convention === 'rule' ? 'route' : convention;
  const validateMethod = `validate${method.charAt(0).toUpperCase()}${method.slice(1)}`;
  const members = owners[0] as Record<string, unknown>;

  function argumentsOfMethod(): readonly Argument[] {
    const types: unknown[] | undefined = Reflect.getMetadata('design:paramtypes', members, method);
    const records = ofMethod.find((own) => own.arguments.size > 0)?.arguments ?? new Map();
    if (types?.length) return readArguments({ types, records, form, origin }, calledAs, problems);
    const takesArguments = records.size > 0 || (members[method] as () => unknown).length > 0;
    if (!types && ofMethod.length > 0 && takesArguments) {
      problems.add('metadata-off', origin, `The types of parameters are missing. ${metadataCure}`);
    }
    return implicitArguments[calledAs];
  }

  const args = argumentsOfMethod();
  if (form) warnIfNotReceived(form, args, problems);
  const show = readShow(type, form, problems);

  return {
    name,
    type,
    method,
    isStatic,
    arguments: args,
    controls: readControls(levels.reverse(), name, problems),
    crossOrigins: readCrossOrigins([...ofClass, ...ofMethod], problems),
    form,
    showsForm: show === undefined ? undefined : readHandler(known, show, 'route', problems),
    rules: ofMethod.flatMap(({ rules }) => rules),
    validateMethod: typeof members[validateMethod] === 'function' ? validateMethod : undefined,
    origin,
  };
}

function decorationsOf(owners: readonly object[], member?: string): Decorations[] {
  return owners.map((owner) => ownDecorations(owner, member)).filter((own) => own !== undefined);
}

/** The place of the first decorator. */
function originOf(decorations: readonly Decorations[], member: string): Origin {
  for (const { mappings, controls, forms } of decorations) {
    const first = mappings[0] ?? controls[0] ?? forms[0];
    if (first) return inMember(first.origin, member);
  }
  return { member };
}

function readCrossOrigins(all: readonly Decorations[], problems: Problems): Sourced<string>[] {
  return all
    .flatMap(({ crossOrigins }) => crossOrigins)
    .flatMap(({ value: allowed, origin }) => {
      if (allowed.length === 0 || !allowed.every(isOrigin)) {
        const message = `@CrossOrigin takes origins such as "https://example.org", in lower case and with no path or final slash, or "*" for any. It got ${JSON.stringify(allowed)}.`;
        problems.add('bad-value', origin, message);
      }
      return allowed.map((value) => ({ value, origin }));
    });
}

function isOrigin(text: string): boolean {
  if (text === '*') return true;
  if (!URL.canParse(text) || text.includes('*')) return false;
  const { protocol, host } = new URL(text);
  return text === `${protocol}//${host}`;
}

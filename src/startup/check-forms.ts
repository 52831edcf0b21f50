import { isService, recipeOf } from '../container/recipe.js';
import type { Services } from '../container/services.js';
import type { RequestContext } from '../http/exchange.js';
import type { Class } from '../model/classes.js';
import type { Call } from '../model/handlers.js';
import type { Message } from '../model/model.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { compileValidation, type Validate } from '../validation/compile.js';
import { warnOfDefaults } from '../validation/defaults.js';
import type { Translate } from '../validation/messages.js';
import { warnOfExclusions } from '../validation/transformer.js';
import { Messages } from '../views/messages.js';
import { warnOfUnknownFields } from './check-control-fields.js';

export interface CheckedForms {
  readonly validations: ReadonlyMap<Route | Call, Validate>;
  /** The constraint classes that the container has to build. */
  readonly needs: readonly { readonly type: Class; readonly origin: Origin }[];
}

function takesServices(type: Class): boolean {
  const { services, settings, lacksMetadata } = recipeOf(type);
  const hasDependencies = services.some(({ optional }) => !optional) || settings.length > 0;
  return hasDependencies || lacksMetadata || isService(type);
}

/** Only a rule can fill in tokens such as `$constraint1`, so it needs the texts that have them. */
async function translatorOf(
  all: readonly Message[],
): Promise<((ctx: RequestContext) => Translate) | undefined> {
  if (all.length === 0) return undefined;
  const { hasTokens } = await import('../validation/messages.js');
  if (!all.some(({ value }) => hasTokens(value))) return undefined;
  const messages = new Messages(all);
  return (ctx) => (id) => messages.for(ctx)[id];
}

/** TypeScript records `limit?: number` as it does a needed parameter, and an interface as `Object`. */
function namesServices(type: Class): boolean {
  const { services, settings } = recipeOf(type);
  const isBuiltIn = (id: unknown): boolean =>
    typeof id === 'function' && Reflect.get(globalThis, id.name) === id;
  return isService(type) || settings.length > 0 || services.some(({ id }) => !isBuiltIn(id));
}

/** Reads the form and the named validators of each route and call. */
export async function checkForms(
  users: readonly (Route | Call)[],
  messages: readonly Message[],
  services: Services,
  problems: Problems,
): Promise<CheckedForms> {
  const container = {
    takesServices,
    namesServices,
    provider: (type: Class) => services.provider(type),
  };
  const translatorFor = await translatorOf(messages);
  const validations = new Map<Route | Call, Validate>();
  const needs: CheckedForms['needs'][number][] = [];
  for (const user of users) {
    const binding = user.handler?.form;
    const rules = [...(user.handler?.rules ?? []), ...('rules' in user ? user.rules : [])];
    if (!binding && rules.length === 0) continue;
    const validation = await compileValidation(binding, rules, container, problems, translatorFor);
    validations.set(user, validation.validate);
    if (!binding || !validation.form) continue;
    needs.push(...validation.needs.map((type) => ({ type, origin: binding.origin })));
    const methods = 'rules' in user ? user.methods?.value : undefined;
    warnOfDefaults(validation.form, binding, methods ?? [], problems);
    const knowsFields = validation.form.fields.length > 0;
    if ('rules' in user && knowsFields) warnOfUnknownFields(user, validation.form, problems);
  }
  warnOfExclusions(problems);
  return { validations, needs };
}

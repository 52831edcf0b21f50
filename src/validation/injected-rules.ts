import { getFromContainer, type ValidatorConstraintInterface } from 'class-validator';
import type { Tree } from '../binding/nest.js';
import type { Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import type { Class } from '../model/classes.js';
import type { Problems } from '../model/problems.js';
import type { InjectedRules } from './check.js';
import { formsIn, type Form, type Rule } from './form.js';

type Provider = (ctx: RequestContext) => Eventually<object>;

/** What validation needs of the application's container. */
export interface ConstraintServices {
  takesServices(type: Class): boolean;
  /** Whether the container could tell what to give it. */
  namesServices(type: Class): boolean;
  provider(type: Class): Promise<Provider>;
}

export interface RuleServices {
  readonly classes: readonly Class[];
  rulesFor(ctx: RequestContext): Promise<InjectedRules>;
}

function attempt(build: () => unknown): Tree | undefined {
  try {
    return build() as Tree | undefined;
  } catch {
    return undefined;
  }
}

/**
 * class-validator does not tell whether `useContainer` was called. Its own container builds a class
 * without arguments, so an instance that has more than such a one came from another.
 */
function isSuppliedElsewhere(type: new () => object): boolean {
  const supplied = attempt(() => getFromContainer(type));
  if (!supplied) return false;
  const bare = attempt(() => new type());
  return !bare || Object.keys(supplied).some((key) => supplied[key] && bare[key] === undefined);
}

/** Nothing where no `@ValidatorConstraint()` class of the form takes a service. */
export function injectionFor(
  form: Form,
  services: ConstraintServices,
  problems: Problems,
): RuleServices | undefined {
  const rules = formsIn(form).flatMap(({ fields }) => fields.flatMap((field) => field.rules));
  const withParameters = [
    ...new Set(rules.flatMap(({ constraintClass }) => constraintClass ?? [])),
  ].filter(
    (type) => services.takesServices(type) && !isSuppliedElsewhere(type as new () => object),
  );
  const classes = withParameters.filter((type) => services.namesServices(type));
  for (const { name } of withParameters.filter((type) => !classes.includes(type))) {
    const message =
      'No parameter of its constructor names a service, so it is built without arguments. Give each a default, or a class as its type, or mark it with @inject() or @Setting().';
    problems.add('doubtful-form', { member: name }, message);
  }
  if (classes.length === 0) return undefined;

  const users = classes.map((type) => rules.filter((rule) => rule.constraintClass === type));
  let providers: Provider[] | undefined;
  return {
    classes,
    async rulesFor(ctx) {
      providers ??= await Promise.all(classes.map((type) => services.provider(type)));
      const injected = new Map<Rule, Rule>();
      for (const [index, provide] of providers.entries()) {
        const validator = (await provide(ctx)) as ValidatorConstraintInterface;
        for (const rule of users[index] ?? []) injected.set(rule, { ...rule, validator });
      }
      return injected;
    },
  };
}

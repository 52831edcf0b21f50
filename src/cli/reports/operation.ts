import { scalarKindOf } from '../../binding/scalars.js';
import { describeControls, type Control } from '../../model/controls.js';
import type { Argument, DeclaredType, ParameterRule, TextArgument } from '../../model/handlers.js';
import { Problems } from '../../model/problems.js';
import { describeForm } from '../../validation/describe.js';
import { takesUploads, type Form } from '../../validation/form.js';
import type { Endpoint } from './endpoints.js';
import { boundFields, isRequired, plainSchemas } from './schemas.js';
import type { FormSchemas, Schema } from './schemas.js';

interface Parameter {
  readonly name: string;
  readonly in: 'path' | 'query' | 'header';
  readonly required?: boolean;
  readonly description?: string;
  readonly style?: string;
  readonly schema: Schema;
}

export interface OperationContext {
  readonly schemas: FormSchemas;
  readonly securitySchemes: readonly string[];
  /** From the name in the document's path to the route's own. */
  readonly pathNames: ReadonlyMap<string, string>;
}

export function operationOf(endpoint: Endpoint, method: string, context: OperationContext): object {
  const { route, controls } = endpoint;
  const { handler, action } = route;
  const args = handler?.arguments ?? [];
  const form = handler?.form && describeForm(handler.form, new Problems());
  const rules = [...(handler?.rules ?? []), ...route.rules];
  const hasBody = method !== 'GET' && method !== 'HEAD';

  const parameters = merged([
    ...[...context.pathNames].map(([name, own]) => pathParameter(name, own, args)),
    ...(action ? [query('action', { const: action.value }, true)] : []),
    ...args.flatMap(namedParameter),
    ...(form && !hasBody ? formParameters(form, context.schemas) : []),
    ...(hasBody ? [] : rules.map(ruleParameter)),
  ]);
  const demands = describeControls(controls.filter(({ kind }) => kind.isGuard));
  const forUsers = controls.filter(({ kind }) => kind.needsUser);
  const refusals = [
    ...(parameters.length > 0 || form ? [400] : []),
    ...controls.flatMap(({ kind }) => kind.statuses),
    ...(form || rules.length > 0 ? [422] : []),
  ];
  return {
    tags: handler && [handler.type.name],
    description: demands.length > 0 ? `Guards: ${demands.join(', ')}.` : undefined,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: hasBody ? bodyOf(args, form, rules, context.schemas) : undefined,
    security: forUsers.length > 0 ? securityOf(forUsers, context.securitySchemes) : undefined,
    responses: {
      ...Object.fromEntries(
        refusals.map((status) => [status, { $ref: `#/components/responses/${status}` }]),
      ),
      default: { description: "The handler's answer." },
    },
  };
}

function query(name: string, schema: Schema, required: boolean): Parameter {
  return { name, in: 'query', required: required || undefined, schema };
}

function schemaOf(type: DeclaredType): Schema {
  return plainSchemas[scalarKindOf(type) ?? 'unknown'];
}

function textSchemaOf({ type, choices, isArray }: TextArgument): Schema {
  const schema = choices ? choiceSchemaOf(type, choices) : schemaOf(type);
  return isArray ? { type: 'array', items: schema } : schema;
}

function choiceSchemaOf(type: DeclaredType, choices: readonly unknown[]): Schema {
  return { ...schemaOf(type), enum: type === String ? choices.map(String) : choices };
}

function pathParameter(name: string, ownName: string, args: readonly Argument[]): Parameter {
  const argument = args.find((one) => one.kind === 'param' && one.name === ownName);
  const isOneValue = argument?.kind === 'param' && !argument.isArray;
  const schema = isOneValue ? textSchemaOf(argument) : schemaOf(String);
  return { name, in: 'path', required: true, schema };
}

function namedParameter(argument: Argument): Parameter[] {
  if (argument.kind !== 'query' && argument.kind !== 'header') return [];
  return [{ name: argument.name, in: argument.kind, schema: textSchemaOf(argument) }];
}

function formParameters(form: Form, schemas: FormSchemas): Parameter[] {
  return boundFields(form).map((field) => {
    // A query leaves out an unticked box and an empty list.
    const mayBeAbsent = form.isPartial || ['boolean', 'array'].includes(field.shape.kind);
    const parameter = query(field.name, schemas.ofField(field), isRequired(field) && !mayBeAbsent);
    return field.shape.kind === 'object' ? { ...parameter, style: 'deepObject' } : parameter;
  });
}

function ruleParameter(rule: ParameterRule): Parameter {
  const parameter = query(rule.parameter, {}, rule.type === 'isNotEmptyOrNull');
  return { ...parameter, description: describeRule(rule) };
}

export function describeRule(rule: ParameterRule): string {
  return rule.arguments === undefined ? rule.type : `${rule.type}(${rule.arguments})`;
}

/** Several arguments and rules may speak of one parameter. */
function merged(parameters: readonly Parameter[]): Parameter[] {
  const byName = new Map<string, Parameter>();
  for (const next of parameters) {
    const key = `${next.in} ${next.name}`;
    const known = byName.get(key);
    byName.set(key, {
      ...next,
      required: known?.required ?? next.required,
      description: [known?.description, next.description].filter(Boolean).join(', ') || undefined,
      schema: { ...known?.schema, ...next.schema },
    });
  }
  return [...byName.values()];
}

function bodyOf(
  args: readonly Argument[],
  form: Form | undefined,
  rules: readonly ParameterRule[],
  schemas: FormSchemas,
): object | undefined {
  const uploads = args.filter((argument) => argument.kind === 'upload');
  const fields = merged(rules.map(ruleParameter));
  const properties: Record<string, Schema> = {};
  for (const { name, description } of fields) properties[name] = { description };
  for (const { name, isArray } of uploads) {
    properties[name] = isArray
      ? { type: 'array', items: plainSchemas.upload }
      : plainSchemas.upload;
  }
  const required = fields.filter((field) => field.required).map(({ name }) => name);
  const parts = [
    ...(form ? [schemas.referenceTo(form)] : []),
    ...(fields.length + uploads.length > 0 ? [{ type: 'object', properties, required }] : []),
  ];
  if (parts.length === 0) return rawBodyOf(args);

  const schema = parts.length === 1 ? parts[0] : { allOf: parts };
  const isMultipart = uploads.length > 0 || (form && takesUploads(form));
  const types = isMultipart
    ? ['multipart/form-data']
    : ['application/json', ...(form?.isList ? [] : ['application/x-www-form-urlencoded'])];
  const content = Object.fromEntries(types.map((type) => [type, { schema }]));
  return { required: form !== undefined || required.length > 0, content };
}

function rawBodyOf(args: readonly Argument[]): object | undefined {
  const type = args.find((argument) => argument.kind === 'body')?.type;
  if (!type) return undefined;
  if (type === Buffer || type === Uint8Array) {
    return { content: { 'application/octet-stream': {} } };
  }
  const schema = type === Array ? { type: 'array' } : schemaOf(type);
  return { content: { [type === String ? 'text/plain' : 'application/json']: { schema } } };
}

/** OpenAPI lists alternatives, each with all of its roles; guards are the other way round. */
function securityOf(guards: readonly Control[], schemes: readonly string[]): object[] {
  let choices: string[][] = [[]];
  for (const { roles: accepted = [] } of guards) {
    if (accepted.length === 0) continue;
    choices = choices.flatMap((held) =>
      held.some((role) => accepted.includes(role))
        ? [held]
        : accepted.map((role) => [...held, role]),
    );
  }
  const includes = (roles: string[], others: string[]): boolean =>
    others.length < roles.length && others.every((role) => roles.includes(role));
  const least = choices.filter((roles) => !choices.some((others) => includes(roles, others)));
  return schemes.flatMap((scheme) => least.map((roles) => ({ [scheme]: roles })));
}

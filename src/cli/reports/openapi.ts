import { STATUS_CODES } from 'node:http';
import { admitsNobody } from '../../model/controls.js';
import type { RoutePattern } from '../../model/patterns.js';
import { expandPath, unnamedRest } from '../../routing/path-syntax.js';
import { endpointsOf, type Endpoint } from './endpoints.js';
import { operationOf } from './operation.js';
import type { Inspected } from './passage.js';
import { commonMethods } from '../../routing/samples.js';
import { FormSchemas, unusedName } from './schemas.js';
import { publicPathOf } from '../../model/settings.js';
import { encodePath } from '../../routing/canonical-path.js';

interface Template {
  readonly path: string;
  readonly names: readonly string[];
}

const knownMethods = [...commonMethods, 'HEAD', 'OPTIONS', 'TRACE'];

const problemSchema = {
  type: 'object',
  properties: {
    title: { type: 'string' },
    status: { type: 'integer' },
    detail: { type: 'string' },
    errors: { type: 'object', additionalProperties: { type: 'array', items: { type: 'string' } } },
  },
};

/** The document, and the endpoints whose path or method OpenAPI has no way to write. */
export function openApiOf(
  inspected: Inspected,
  info: { title: string; version: string; description?: string },
): { document: object; omitted: Endpoint[] } {
  const hasBasic = inspected.model.settings.login?.value.method === 'BASIC';
  const securitySchemes = {
    session: { type: 'apiKey', in: 'cookie', name: inspected.sessionCookie },
    ...(hasBasic && { basic: { type: 'http', scheme: 'basic' } }),
  };
  const schemas = new FormSchemas();
  schemas.named.Problem = problemSchema;
  const shared = { schemas, securitySchemes: Object.keys(securitySchemes) };

  const paths: Record<string, Record<string, object>> = {};
  const templatesByShape = new Map<string, Template>();
  const operationIds: string[] = [];
  const omitted = new Set<Endpoint>();

  function add(endpoint: Endpoint, own: Template, method: string): void {
    // Paths that differ only in their parameters' names are one path to OpenAPI.
    const shape = own.path.replace(/\{.*?\}/g, '{}');
    const template = templatesByShape.get(shape) ?? own;
    templatesByShape.set(shape, template);
    const { id, action } = endpoint.route;
    // An operation is known by its path and method alone. Clients do not send the fragment.
    const path = template.path + (action ? `#${encodeURIComponent(action.value)}` : '');
    const key = method.toLowerCase();
    if (!knownMethods.includes(method) || paths[path]?.[key]) return void omitted.add(endpoint);

    const operationId = unusedName(
      endpoint.route.methods?.value.length === 1 ? id : `${id}.${key}`,
      operationIds,
    );
    operationIds.push(operationId);
    const pathNames = new Map(template.names.map((name, at) => [name, own.names[at] ?? name]));
    const operation = operationOf(endpoint, method, { ...shared, pathNames });
    (paths[path] ??= {})[key] = { operationId, ...operation };
  }

  for (const endpoint of endpointsOf(inspected).filter(answersClients)) {
    const templates = templatesOf(endpoint.pattern.value);
    if (templates.length === 0) omitted.add(endpoint);
    for (const template of templates) {
      for (const method of endpoint.methods ?? commonMethods) add(endpoint, template, method);
    }
  }

  const statuses = [
    400,
    401,
    403,
    422,
    ...[...inspected.controlsByKind.keys()].flatMap((kind) => kind.statuses),
  ];
  const responses = Object.fromEntries(statuses.map((status) => [status, refusal(status)]));
  const document = {
    openapi: '3.1.0',
    info,
    servers: [{ url: encodePath(publicPathOf(inspected.model.settings)) || '/' }],
    paths,
    components: { schemas: schemas.named, responses, securitySchemes },
  };
  return { document, omitted: [...omitted] };
}

function answersClients({ route, controls }: Endpoint): boolean {
  return !route.builtIn && !admitsNobody(controls);
}

function templatesOf(pattern: RoutePattern): Template[] {
  if (pattern.kind === 'exact') return [{ path: pattern.path, names: [] }];
  if (pattern.kind === 'root') return [{ path: '/', names: [] }];
  if (pattern.kind === 'segment') return [{ path: `/${pattern.name}`, names: [] }];
  if (pattern.kind === 'prefix') return [{ path: `${pattern.prefix}/{rest}`, names: ['rest'] }];
  if (pattern.kind !== 'path') return [];

  const shown = (name: string): string => (name === unnamedRest ? 'rest' : name);
  return expandPath(pattern.path).map(({ tokens, names }) => {
    const parts = tokens.map((one) => (one.type === 'text' ? one.value : `{${shown(one.name)}}`));
    return { path: parts.join('') || '/', names: names.map(shown) };
  });
}

function refusal(status: number): object {
  const schema = { $ref: '#/components/schemas/Problem' };
  return { description: STATUS_CODES[status], content: { 'application/problem+json': { schema } } };
}

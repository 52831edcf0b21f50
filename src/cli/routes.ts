import { describeControls, isDisabled } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import { exitCodes, type Invocation } from './command.js';
import { inspectedBy } from './inspection.js';
import { endpointsOf, pathOf, type Endpoint } from './reports/endpoints.js';
import { aligned, counted, locationOf, paint, print, printJson } from './terminal.js';

export async function listRoutes(invocation: Invocation): Promise<number> {
  const inspected = await inspectedBy(invocation);
  const { contextPath } = inspected;
  const routes = endpointsOf(inspected).map((endpoint) => ({
    id: endpoint.route.id,
    methods: endpoint.methods ?? null,
    path: pathOf(endpoint),
    handler: endpoint.route.handler?.name ?? null,
    guards: describeControls(endpoint.controls.filter(({ kind }) => kind.isGuard)),
    controls: otherControlsOf(endpoint),
    disabled: isDisabled(endpoint.controls),
    origin: locationOf(endpoint.route.origin),
    changedAt: changesTo(endpoint),
  }));
  if (invocation.json) {
    printJson({ contextPath, routes });
    return exitCodes.fine;
  }

  const hasControls = routes.some(({ controls }) => controls.length > 0);
  const columns = [
    'METHOD',
    'PATH',
    'ROUTE',
    'GUARDS',
    ...(hasControls ? ['CONTROLS'] : []),
    'ORIGIN',
  ];
  const heading = columns.map((name) => paint('bold', name));
  const rows = routes.map(
    ({ id, methods, path, guards, controls, disabled, origin, changedAt }) => [
      paint('cyan', methods?.join(',') ?? 'ANY'),
      disabled ? paint('dim', path) : path,
      id,
      guards.length > 0 ? paint(disabled ? 'red' : 'yellow', guards.join(', ')) : paint('dim', '-'),
      ...(hasControls ? [controls.join(', ') || paint('dim', '-')] : []),
      paint('dim', [origin, ...changedAt].join(', ')),
    ],
  );
  const below = contextPath === '' ? '' : ` below ${contextPath}`;
  print(...aligned([heading, ...rows]), '', `${counted(routes.length, 'route')}${below}.`);
  return exitCodes.fine;
}

function otherControlsOf({ controls }: Endpoint): string[] {
  const others = isDisabled(controls) ? [] : controls.filter(({ kind }) => !kind.isGuard);
  return [
    ...new Set(others.map((one) => one.kind.describeBriefly?.(one) ?? one.kind.describe(one))),
  ];
}

/** The other places in configuration that shape the endpoint. */
function changesTo({ route, pattern, controls }: Endpoint): string[] {
  const origins = [pattern, route.methods, route.action, ...controls].map((part) => part?.origin);
  const inFiles = origins.filter((origin): origin is Origin => !!origin && !origin.member);
  const places = new Set(inFiles.map(locationOf));
  places.delete(locationOf(route.origin));
  return [...places];
}

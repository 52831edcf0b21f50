import { checkUploadFolder } from '../../binding/upload-folder.js';
import { filterReading } from '../../config/web-app/built-ins.js';
import type { NamedCall } from '../../model/handlers.js';
import type { Layer } from '../../model/layer.js';
import { builtInRoute, type Destination, type Route } from '../../model/routes.js';
import type { Extension, LinkedExtension } from '../extension.js';
import {
  callsOf,
  eventsPathOf,
  linkPageRules,
  type EventEndpoint,
  type PageRule,
} from './model.js';
import { readController } from './read/controller.js';
import { readRules } from './read/read.js';
import { effectOf, factsOf } from './report.js';

export function begin(): Extension {
  const files: { layer: Layer; rules: PageRule<NamedCall>[] }[] = [];
  const endpoint: EventEndpoint = {};
  return {
    read(root, { layer, problems }) {
      files.push({ layer, rules: readRules(root, problems) });
    },
    javaClasses: {
      servlets: {
        'net.openkoncept.vroom.VroomController': (declaration, context) => {
          Object.assign(endpoint, readController(declaration, context));
        },
      },
      filters: { 'net.openkoncept.vroom.VroomFilter': filterReading('/WEB-INF/vroom-config.xml') },
    },
    link(linker) {
      const linked = files.flatMap(({ layer: { within }, rules }) =>
        linkPageRules(rules, linker('route')).map((rule) => ({ within, ...rule })),
      );
      return extensionWith(linked, endpoint);
    },
  };
}

function extensionWith(rules: readonly PageRule[], endpoint: EventEndpoint): LinkedExtension {
  return {
    routes: routesOf(rules, endpoint),
    calls: rules.flatMap(callsOf),
    forwards: rules.flatMap(forwardsOf),
    facts: factsOf(rules, endpoint),
    patterns: rules.map(({ uri }) => uri),
    answers: () => false,
    effectOn: ({ found }) => effectOf(rules, endpoint, found.spellings),

    async check(model, root, problems) {
      const uploads = endpoint.eventUploads;
      if (uploads?.value.folder) checkUploadFolder(uploads.value.folder, uploads.origin, problems);
      if (rules.length === 0) return async () => ({});
      const { compileInjection } = await import('./step.js');
      const running = await compileInjection(rules, eventsPathOf(endpoint), model, root, problems);
      return async () => running;
    },
  };
}

function routesOf([firstRule]: readonly PageRule[], endpoint: EventEndpoint): Route[] {
  if (!firstRule) return [];
  const path = eventsPathOf(endpoint);
  const { origin } = endpoint.eventsPath ?? firstRule;
  const events = builtInRoute('page-events', 'POST', { kind: 'exact', path }, origin);
  return [
    { ...events, uploads: endpoint.eventUploads?.value },
    builtInRoute('page-client', 'GET', { kind: 'exact', path: `${path}/client.js` }, origin),
  ];
}

function forwardsOf({ forms }: PageRule): Destination[] {
  return forms
    .flatMap(({ navigations }) => [...navigations.values()])
    .filter(({ forward }) => forward)
    .map(({ url, origin }) => ({ url: url.replace(/^#\{contextPath\}/, ''), origin }));
}

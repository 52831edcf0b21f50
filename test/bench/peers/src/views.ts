import { join } from 'node:path';
import view from '@fastify/view';
import { Eta } from 'eta';

/** Gives Fastify the templates that Foyer renders. */
export function addViews(app) {
  const root = join(import.meta.dirname, '../../foyer/pages/views');
  return app.register(view, { engine: { eta: new Eta() }, root, production: true });
}

// The views that Foyer renders by itself, so that no handler passes them a model.
import type { FormBinding } from '../model/handlers.js';
import { withoutQuery } from '../routing/canonical-path.js';
import { templateCalled, type Application } from './application.js';
import type { ParsedTemplate } from './reading/templates.js';

export function unaidedViewsOf(application: Application): ParsedTemplate[] {
  const errorViews = errorViewsOf(application);
  return application.templates.all.filter(
    (template) =>
      template.name.startsWith('pages/') ||
      errorViews.has(template) ||
      formsShownBy(template, application).length > 0,
  );
}

export function errorViewsOf(application: Application): Set<ParsedTemplate> {
  const { model, templates } = application;
  const outcomes = [model.urls, ...model.routes.map((route) => route.outcomes)];
  const targets = [
    ...model.errorPages.map(({ location }) => location),
    ...outcomes.flatMap((destinations) => destinations.get('error')?.url ?? []),
  ];
  return new Set([
    ...templates.all.filter(({ name }) => /^(error|errors\/\d{3})$/.test(name)),
    ...targets.flatMap((target) => templateCalled(withoutQuery(target), application) ?? []),
  ]);
}

/** The `@Validate`s that name this view. */
export function formsShownBy(template: ParsedTemplate, application: Application): FormBinding[] {
  return application.model.routes
    .flatMap(({ handler }) => handler?.form ?? [])
    .filter(({ view }) => templateCalled(view, application) === template);
}

import type { Fact } from '../../model/model.js';
import { placeOf, type Sourced } from '../../model/origin.js';
import type { Effect } from '../extension.js';
import { appliesTo, callsOf, eventsPathOf } from './model.js';
import type { EventEndpoint, HeadTag, PageRule, Selector } from './model.js';

export function factsOf(rules: readonly PageRule[], endpoint: EventEndpoint): Fact[] {
  const settings = Object.entries(endpoint).map(([name, { value }]) => ({
    subject: `setting ${name}`,
    summary: JSON.stringify(value),
  }));
  const ofRules = rules.map((rule, index) => ({
    subject: `page rule ${index + 1}`,
    summary: rule.uri.source,
    data: rule,
  }));
  return [...settings, ...ofRules];
}

export function effectOf(
  rules: readonly PageRule[],
  endpoint: EventEndpoint,
  spellings: readonly string[],
): Effect | undefined {
  const applying = rules.filter((rule) => appliesTo(rule, spellings));
  if (applying.length === 0) return undefined;
  const posts = { path: eventsPathOf(endpoint), calls: applying.flatMap(callsOf) };
  return { rows: applying.flatMap(rowsOf), posts };
}

/** One for each tag, event and form. */
function rowsOf({ tags, events, forms }: PageRule): Sourced<string>[] {
  return [
    ...tags.map((tag) => ({ value: describeTag(tag), origin: tag.origin })),
    ...events.map(({ type, source, call, origin }) => {
      const event = `${type} on ${describeSource(source)}`;
      return { value: call ? `${event} calls ${call.handler.name}` : event, origin };
    }),
    ...forms.map(({ id, call, origin }) => ({
      value: `form #${id} calls ${call.handler.name}`,
      origin,
    })),
  ];
}

function describeTag({ name, attributes, text, origin }: HeadTag): string {
  if (text !== undefined) return `<${name}> with the text at ${placeOf(origin)}`;
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name} ${given.map(([key, value]) => `${key}=${JSON.stringify(value)}`).join(' ')}>`;
}

function describeSource(source: Selector | string): string {
  if (typeof source === 'string') return source;
  const element = source.id === undefined ? `[name=${source.name}]` : `#${source.id}`;
  return source.form === undefined ? element : `#${source.form} ${element}`;
}

import { existsSync } from 'node:fs';
import type { Handler } from '../../model/handlers.js';
import type { Origin } from '../../model/origin.js';
import type { Problems } from '../../model/problems.js';
import { didYouMean } from '../../model/suggest.js';
import { templateCalled, type Application } from '../application.js';
import { callsIn, keysOf, literalOf } from '../reading/calls.js';
import { sourceOf, takesField } from '../reading/names.js';
import { withoutComments } from '../reading/tags.js';
import type { ParsedTemplate } from '../reading/templates.js';
import { nameOf, TextFile } from '../reading/text-file.js';
import { unknownField } from '../wording/sentences.js';
import { attributeOf, printed, type Element } from './markup.js';
import { warnOfRequiredFields } from './required-fields.js';

const controls = ['input', 'select', 'textarea'];
/** Middleware may read such a control, so only a near miss counts. */
const unseenTypes = ['hidden', 'submit', 'button', 'image', 'reset'];
const fieldRead = /\bit\.(?:errors|values)\??\.([\w$]+)/g;

/** Controls that are written by hand, and names after `it.errors.` and `it.values.`. */
export function warnOfFields(
  template: ParsedTemplate,
  elements: readonly Element[],
  application: Application,
  problems: Problems,
): void {
  const { names, model } = application;
  const isSlip = (id: string, name: string): boolean =>
    didYouMean(name, names.fields.get(id)?.filter((field) => field[0] === name[0]) ?? []) !== '';
  const takes = (id: string, name: string): boolean => takesField(names.fields.get(id) ?? [], name);
  const warn = (id: string, name: string, offset: number): void =>
    problems.add(
      'doubtful-name',
      template.file.originOf(offset),
      unknownField(id, name, names).message,
    );

  const ids = model.routes
    .filter(({ handler }) => templateCalled(handler?.form?.view, application) === template)
    .map(({ id }) => id);
  for (const form of elements.filter(({ name }) => name === 'form')) {
    const id = routeOf(form, template);
    const inside = elements.filter(
      ({ contentStart }) => form.contentStart < contentStart && contentStart <= form.contentEnd,
    );
    if (id === undefined || inside.some((one) => attributeOf(one, 'formaction'))) continue;
    ids.push(id);
    if (!attributeOf(form, 'action')) {
      warnOfRequiredFields({ form, inside, id }, template, names, problems);
    }
    for (const control of inside.filter(({ name }) => controls.includes(name))) {
      const name = attributeOf(control, 'name');
      if (!name || name.value.includes(printed) || attributeOf(control, 'form')) continue;
      const isUnseen = unseenTypes.includes(attributeOf(control, 'type')?.value ?? '');
      if (takes(id, name.value) || (isUnseen && !isSlip(id, name.value))) continue;
      warn(id, name.value, name.valueStart);
    }
  }

  // A handler may add errors and values of its own.
  for (const { 0: read, 1: name = '', index } of template.code.matchAll(fieldRead)) {
    const meant = ids.some((id) => takes(id, name))
      ? undefined
      : ids.find((id) => isSlip(id, name));
    if (meant !== undefined) warn(meant, name, index + read.length - name.length);
  }
}

/** The keys of `new InvalidForm({ … })` in a handler, which no view shows unless it names them. */
export function warnOfInvalidForms(application: Application, problems: Problems): void {
  const { model, names, templates } = application;
  for (const { id, handler } of model.routes) {
    const source = handler?.form ? sourceOf(handler) : '';
    if (!handler || !source.includes('InvalidForm')) continue;
    const keys = callsIn(withoutComments(source))
      .filter(({ name }) => name === 'InvalidForm')
      .flatMap(({ args: [errors] }) => (errors && keysOf(errors)) ?? []);
    for (const { text: name } of keys) {
      const isShown = templates.all.some(({ code }) => code.includes(`errors.${name}`));
      if (isShown || takesField(names.fields.get(id) ?? [], name)) continue;
      problems.add(
        'doubtful-name',
        placeOfKey(name, handler),
        unknownField(id, name, names).message,
      );
    }
  }
}

/** By `action="<%= it.urlFor(…) %>"`, or by the `attributes` of `it.formFor(…)`. */
function routeOf(form: Element, { calls, code }: ParsedTemplate): string | undefined {
  const action = attributeOf(form, 'action');
  if (action) {
    const links = calls.filter(({ start }) => action.start < start && start < action.end);
    const [link, other] = links.filter(({ name }) => name === 'urlFor');
    return other ? undefined : literalOf(link?.args[0]);
  }
  const inTag = code.slice(form.attributes[0]?.start ?? form.contentStart, form.contentStart);
  const variable = /([\w$]+)\.attributes\b/.exec(inTag)?.[1];
  const made = calls.findLast(
    ({ start }) => start < form.contentStart && code.slice(0, start).endsWith(` ${variable} = it.`),
  );
  return made?.name === 'formFor' ? literalOf(made.args[0]) : undefined;
}

function placeOfKey(key: string, { origin }: Handler): Origin {
  if (!origin.file || !existsSync(origin.file)) return origin;
  const file = TextFile.read(origin.file, nameOf(origin.file));
  const call = file.text.indexOf('InvalidForm(', file.offsetOf(origin.line ?? 1, 1));
  const offset = call < 0 ? -1 : file.text.indexOf(key, call);
  return offset < 0 ? origin : file.originOf(offset);
}

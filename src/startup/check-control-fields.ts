import { describeControl } from '../model/controls.js';
import { describePattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { didYouMean } from '../model/suggest.js';
import type { Form } from '../validation/form.js';

/** A control that names a field which no request has would quietly do without it. */
export function warnOfUnknownFields(route: Route, form: Form, problems: Problems): void {
  for (const control of route.controls) {
    // One for a whole class may be meant for some of its routes only.
    if (control.field === undefined || control.ofClass) continue;
    const [name = ''] = control.field.split(/[.[]/);
    const known = inputNamesOf(route, form);
    if (known.includes(name)) continue;
    const fix = didYouMean(name, known) || ` It has: ${known.join(', ')}.`;
    const message = `${route.id} has no field "${name}" for its ${describeControl(control)}.${fix}`;
    problems.add('doubtful-name', control.origin, message);
  }
}

function inputNamesOf({ handler, patterns, rules }: Route, form: Form): string[] {
  const paths = patterns.map(({ value }) => describePattern(value)).join(' ');
  return [
    ...form.fields.map(({ name }) => name),
    ...(handler?.arguments ?? []).flatMap((argument) => ('name' in argument ? argument.name : [])),
    ...[...(handler?.rules ?? []), ...rules].map(({ parameter }) => parameter),
    ...(paths.match(/(?<=[:*])\w+/g) ?? []),
  ];
}

import { hasMethod, lineageOf, type Class } from '../model/classes.js';
import type { Argument, FormBinding } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { ownDecorations, type Decorations } from './records.js';

function mistakeIn(form: FormBinding): string | undefined {
  const { type, schema, isList, groups, partial } = form;
  if (schema && (groups || partial)) {
    return 'A schema takes neither groups nor partial. Derive another schema, as with schema.partial().';
  }
  if (isList && (Array.isArray(type) || '~standard' in Object(type))) {
    return 'A list holds one class, as in @Validate([Line]). For a schema, use its own array, such as z.array(line).';
  }
  if (typeof type === 'function') return undefined;
  return '@Validate was given no class. Look for a circular import of the form class.';
}

/** The form of the nearest method in the lineage that has one. */
export function readForm(
  ofMethod: readonly Decorations[],
  problems: Problems,
): FormBinding | undefined {
  const [form, second] = ofMethod.find(({ forms }) => forms.length > 0)?.forms ?? [];
  if (second) {
    const message = 'A handler has one form class. Remove one @Validate, or nest the classes.';
    problems.add('bad-form', second.origin, message);
  }
  const mistake = form && mistakeIn(form);
  if (!mistake) return form;
  problems.add('bad-form', form.origin, mistake);
  return undefined;
}

function mistakeInShow(type: Class, show: string, { view }: FormBinding): string | undefined {
  if (view !== undefined) {
    return '@Validate takes either view or show. Remove one of them.';
  }
  const prototypes = lineageOf(type).map((link): object => link.prototype);
  if (!hasMethod(type, show)) {
    const hint = didYouMean(show, prototypes.flatMap(Object.getOwnPropertyNames));
    return `show names a method, and ${type.name} has no "${show}".${hint || ' For a view, write { view }.'}`;
  }
  const forms = prototypes.flatMap((owner) => ownDecorations(owner, show)?.forms ?? []);
  if (forms[0]?.show === undefined) return undefined;
  return `${type.name}.${show} has a show of its own. Name the method that first displays the form.`;
}

/** The name of the method that shows a form again, if it has one that can. */
export function readShow(
  type: Class,
  form: FormBinding | undefined,
  problems: Problems,
): string | undefined {
  if (form?.show === undefined) return undefined;
  const mistake = mistakeInShow(type, form.show, form);
  if (!mistake) return form.show;
  problems.add('bad-form', form.origin, mistake);
  return undefined;
}

/** TypeScript records the same type for `Readonly<Form>` or an interface as for `Context`. */
export function warnIfNotReceived(
  form: FormBinding,
  args: readonly Argument[],
  problems: Problems,
): void {
  if (args.some(({ kind }) => kind === 'form')) return;
  const what = form.schema ? "the schema's output" : `the ${form.name}`;
  const message = `No parameter receives ${what}. Add @Body() to the one that should: without it, a parameter whose type is not a class, such as Readonly<…>, Partial<…> or an interface, gets the Context.`;
  problems.add('doubtful-form', form.origin, message);
}

import { stepsOf } from '../../binding/nest.js';
import type { FormMethod, Input, RouteInputs } from '../../model/inputs.js';
import type { FormCaller } from '../model-scope.js';
import type { ControlType, FieldModel, FieldOptions, ViewForm } from '../scope.js';
import { optionsOf, type Option } from './choices.js';
import { typeKeeping, typeOf } from './constraints.js';
import { controlHtml, isGroup, type FormControl } from './control.js';
import { errorsHtml, fieldHtml, labelFor } from './field.js';
import { attributesOf, checkedAttributes, type HtmlAttributes } from './html.js';
import { controlsOf, type Candidate } from './rows.js';
import type { Submission } from './submission.js';
import { listed, textOf, valueAt } from './values.js';

export interface FormParts {
  readonly caller: FormCaller;
  readonly method: FormMethod;
  readonly action: string;
  readonly inputs: RouteInputs;
  /** What the request sent to this form, if it did. */
  readonly submission: Submission | undefined;
  /** Present where that request failed. */
  readonly candidate?: Candidate;
  /** Where to look for a value that was not typed, in this order. */
  readonly stored: readonly unknown[];
}

const yesOrNo: readonly Option[] = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** What `it.formFor` gives. */
export class HtmlForm implements ViewForm {
  readonly attributes: string;
  readonly #parts: FormParts;
  /** Goes out with the first control. */
  #hiddenQuery = '';

  constructor(parts: FormParts) {
    this.#parts = parts;
    const { method, action, inputs } = parts;
    const enctype = method === 'post' && inputs.hasUploads ? 'multipart/form-data' : undefined;
    this.attributes = attributesOf({ action, method, enctype }).trimStart();
    if (method === 'get') this.#hiddenQuery = hiddenQueryOf(action);
  }

  readonly field = (name: string, options: FieldOptions = {}): string => {
    const field = this.#describe(name, options, true);
    const { renderField, scope } = this.#parts.caller;
    if (field.type === 'hidden') return this.#withQuery(field.control + errorsHtml(field));
    return this.#withQuery(renderField ? renderField({ ...scope, field }) : fieldHtml(field));
  };

  readonly input = (name: string, options: FieldOptions = {}): string =>
    this.#withQuery(this.#describe(name, options, false).control);

  #withQuery(html: string): string {
    const hidden = this.#hiddenQuery;
    this.#hiddenQuery = '';
    return hidden + html;
  }

  #describe(name: string, options: FieldOptions, hasNotes: boolean): FieldModel {
    const steps = stepsOf(name).filter((step) => step !== '');
    const given = checkedAttributes(options.attributes);
    if (options.type === 'hidden') this.#parts.candidate?.hidden.add(name);
    const errors = this.#parts.submission?.errorsAt(steps) ?? [];
    const control = this.#controlFor(name, steps, options, given, errors.length > 0);
    const { id, type, label, input } = control;
    const { hint } = options;
    const [hintId, errorId] = [`${id}-hint`, `${id}-error`];

    const notes = hasNotes ? [hint && hintId, errors.length > 0 && errorId] : [];
    const describedBy = [...notes, given['aria-describedby']].filter(Boolean).join(' ');
    const isShown = type !== 'hidden';
    const attributes: HtmlAttributes = {
      'aria-label': hasNotes || !isShown || isGroup(control) ? undefined : options.label,
      'aria-invalid': (isShown && errors.length > 0) || undefined,
      ...given,
      'aria-describedby': (isShown && describedBy) || undefined,
      // The first error has a better claim than the field that an empty form starts at.
      autofocus: control.takesFocus || (!this.#parts.submission?.hasErrors && given.autofocus),
    };
    return {
      name,
      id,
      type,
      label,
      hint,
      errors,
      hintId,
      errorId,
      required: Boolean(given.required ?? input.required),
      isGroup: isGroup(control),
      control: controlHtml(control, attributes),
      controlWith: (more) => controlHtml(control, withMore(attributes, checkedAttributes(more))),
    };
  }

  #controlFor(
    name: string,
    steps: readonly string[],
    { label = labelFor(steps), type: givenType, options: givenOptions }: FieldOptions,
    given: HtmlAttributes,
    hasErrors: boolean,
  ): FormControl {
    const declared = this.#parts.inputs.inputAt(steps);
    if (declared.kind === 'group') {
      const example = `${name}${declared.isList ? '.0' : ''}.…`;
      throw new Error(
        `The field "${name}" has fields of its own. Name one of them, as "${example}".`,
      );
    }
    const wanted = givenType ?? typeOf(name, declared, Boolean(givenOptions));
    const options = givenOptions ? optionsOf(givenOptions, name) : choicesFor(declared, wanted);
    if (wanted === 'select' && !options) throw new Error(`The select "${name}" needs options.`);
    const isMultiple = wanted === 'checkbox' ? options !== undefined : given.multiple === true;
    const input = isMultiple && wanted !== 'email' ? { ...declared, isList: true } : declared;

    const texts = this.#textsAt(steps, input, wanted, Boolean(given.disabled));
    const type = givenType ?? typeKeeping(texts, wanted);
    const canFocus = hasErrors && type !== 'hidden' && !given.disabled;
    const page = controlsOf(this.#parts.caller.page);
    const takesFocus = canFocus && !page.hasFocus;
    page.hasFocus ||= takesFocus;
    const id = given.id ? String(given.id) : unusedId(steps, page.ids);
    return { name, id, label, type, input, options, texts, takesFocus };
  }

  #textsAt(steps: readonly string[], input: Input, type: ControlType, isOff: boolean): string[] {
    if (type === 'password' || type === 'file') return [];
    const { method, submission, stored } = this.#parts;
    const typed = isOff ? undefined : valueAt(submission?.values, steps);
    if (typed !== undefined) return listed(typed).map((value) => textOf(value, type, true));
    // A browser leaves out what is not ticked or chosen, and a control that is disabled.
    const isLeftOut = type === 'checkbox' || (type === 'select' && input.isList);
    // A query without the form's hidden "no" came from a link, and gets the default.
    const canBeEmptied = isLeftOut && !(method === 'get' && input.needsEmptyValue);
    // The server leaves the blank values out of a list.
    const isInTypedList = Array.isArray(valueAt(submission?.values, steps.slice(0, -1)));
    if (submission?.values && (canBeEmptied || isInTypedList) && !isOff) return [];

    const found = stored.map((source) => valueAt(source, steps)).find((it) => it !== undefined);
    const value = found === undefined ? input.defaultValue?.() : found;
    return listed(value).map((one) => textOf(one, type, false));
  }
}

function choicesFor(input: Input, type: ControlType): readonly Option[] | undefined {
  if (type === 'checkbox') return input.isList ? input.choices : undefined;
  if (type !== 'select' && type !== 'radio') return undefined;
  return input.choices ?? (input.kind === 'boolean' ? yesOrNo : undefined);
}

/** A page may have one form many times, as in the rows of a table. */
function unusedId(steps: readonly string[], used: Set<string>): string {
  const base = steps.join('-').replace(/\s/g, '-');
  let id = base;
  for (let count = used.size; used.has(id); count++) id = `${base}--${count}`;
  used.add(id);
  return id;
}

/** What the view says of one control wins over what `field.eta` says of all, but classes add up. */
function withMore(own: HtmlAttributes, more: HtmlAttributes): HtmlAttributes {
  const classes = [more.class, own.class].filter(Boolean).join(' ');
  const stated = Object.entries(own).filter(([, value]) => value !== undefined);
  return { ...more, ...Object.fromEntries(stated), class: classes || undefined };
}

/** A browser replaces the query of a GET form's action with the form's fields. */
function hiddenQueryOf(action: string): string {
  const query = new URLSearchParams(/\?([^#]*)/.exec(action)?.[1]);
  const fields = [...query].map(([name, value]) => attributesOf({ type: 'hidden', name, value }));
  return fields.map((attributes) => `<input${attributes}>`).join('');
}

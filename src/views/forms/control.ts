import { stepsOf } from '../../binding/nest.js';
import { scalars } from '../../binding/scalars.js';
import type { Input } from '../../model/inputs.js';
import { escapeMarkup } from '../escape.js';
import type { ControlType } from '../scope.js';
import type { Option } from './choices.js';
import { constraintsOf } from './constraints.js';
import { attributesOf, type HtmlAttributes } from './html.js';

/** All that decides the markup of one field's control. */
export interface FormControl {
  readonly name: string;
  readonly id: string;
  readonly label: string;
  readonly type: ControlType;
  readonly input: Input;
  readonly options: readonly Option[] | undefined;
  /** The values that it shows. */
  readonly texts: readonly string[];
  /** It is the first on the page that has an error. */
  readonly takesFocus: boolean;
}

/** Whether the control is several elements, each with a label of its own. */
export function isGroup({ type, options, input }: FormControl): boolean {
  if (type === 'radio' || type === 'checkbox') return options !== undefined;
  return input.isList && type !== 'select' && type !== 'file' && type !== 'hidden';
}

/** `given` are more attributes, for each element of the control. */
export function controlHtml(control: FormControl, given: HtmlAttributes): string {
  switch (control.type) {
    case 'select':
      return emptyValueHtml(control, given) + selectHtml(control, given);
    case 'radio':
    case 'checkbox': {
      const boxes = control.options ? groupHtml(control, given) : checkboxHtml(control, given);
      return rowMarkHtml(control, given) + emptyValueHtml(control, given) + boxes;
    }
    case 'file':
      return inputHtml({ ...commonTo(control), multiple: control.input.isList, ...given });
    default:
      return control.input.isList
        ? listHtml(control, given)
        : boxHtml(control, control.texts.at(-1) ?? '', given);
  }
}

function inputHtml(attributes: HtmlAttributes): string {
  return `<input${attributesOf(attributes)}>`;
}

function commonTo({ type, id, name, input, takesFocus }: FormControl): HtmlAttributes {
  return {
    type: type === 'select' || type === 'textarea' ? undefined : type,
    id,
    name,
    required: input.required && type !== 'hidden' && type !== 'range' && type !== 'color',
    autofocus: takesFocus,
  };
}

/** A browser sends nothing for an unticked box, or for a list in which nothing is chosen. */
function emptyValueHtml(
  { name, type, input, options }: FormControl,
  given: HtmlAttributes,
): string {
  if (given.disabled) return '';
  const hidden = (value: string): string =>
    inputHtml({ type: 'hidden', name, value, form: given.form });
  if (type === 'radio' && options && input.needsBlank) return hidden('');
  if (!input.needsEmptyValue || (options && !input.isList)) return '';
  return hidden(input.isList ? '' : 'false');
}

/** The server closes the gaps in a list, so a row that sent nothing would move the later ones. */
function rowMarkHtml({ name, type, input }: FormControl, given: HtmlAttributes): string {
  if (type !== 'radio' || !input.isInRow || given.disabled) return '';
  const row = stepsOf(name).slice(0, -1).join('.');
  return inputHtml({ type: 'hidden', name: `${row}._`, value: '', form: given.form });
}

function boxHtml(control: FormControl, text: string, given: HtmlAttributes): string {
  const { type, input } = control;
  const attributes = { ...commonTo(control), ...constraintsOf(input, type, text) };
  if (type !== 'textarea') return inputHtml({ ...attributes, value: text || undefined, ...given });
  // A parser drops a line break that follows the start tag.
  const content = /^[\r\n]/.test(text) ? `\n${text}` : text;
  return `<textarea${attributesOf({ ...attributes, ...given })}>${escapeMarkup(content)}</textarea>`;
}

/** A box for each value of a list, and an empty one for another. */
function listHtml(control: FormControl, given: HtmlAttributes): string {
  const { type, id, label, input, texts, takesFocus } = control;
  const hasRoom = type !== 'hidden' || (texts.length === 0 && input.needsEmptyValue);
  const boxes = (hasRoom ? [...texts, ''] : texts).map((text, index) =>
    boxHtml(control, text, {
      required: index === 0 && input.required && type !== 'hidden',
      ...given,
      id: index === 0 ? id : `${id}-${index}`,
      'aria-label': type === 'hidden' ? undefined : `${label} ${index + 1}`,
      autofocus: index === 0 && (takesFocus || given.autofocus),
    }),
  );
  return boxes.join('');
}

function isChosen({ input, texts }: FormControl, value: string): boolean {
  if (texts.includes(value)) return true;
  if (input.kind !== 'boolean') return false;
  const truth = scalars.boolean.convert(value);
  return truth !== undefined && texts.some((text) => scalars.boolean.convert(text) === truth);
}

function checkboxHtml(control: FormControl, given: HtmlAttributes): string {
  const { input, texts, type } = control;
  const yes = input.choices?.find(({ value }) => scalars.boolean.convert(value) === true);
  const value = String(given.value ?? yes?.value ?? (input.kind === 'number' ? 1 : true));
  const isOneOfMany = type === 'radio' || input.isList || given.value !== undefined;
  // After a hidden `false` and a ticked box, the last value counts.
  const checked = isOneOfMany
    ? isChosen(control, value)
    : scalars.boolean.convert(texts.at(-1)) === true;
  const required = input.required && !input.isList;
  return inputHtml({ ...commonTo(control), required, value, checked, ...given });
}

function groupHtml(control: FormControl, given: HtmlAttributes): string {
  const { type, id, input, options = [], takesFocus } = control;
  // The keyboard reaches a group of radio buttons at the one that is chosen.
  const chosen = options.find(({ value }) => type === 'radio' && isChosen(control, value));
  const focused = chosen ?? options.find(({ disabled }) => !disabled);
  const boxes = options.map((option, index) => {
    const box = inputHtml({
      ...commonTo(control),
      // On a checkbox, `required` would demand that very one.
      required: input.required && type === 'radio',
      value: option.value,
      checked: isChosen(control, option.value),
      disabled: option.disabled,
      ...given,
      id: index === 0 ? id : `${id}-${index}`,
      autofocus: option === focused && (takesFocus || given.autofocus),
    });
    return `<label class="choice">${box} ${escapeMarkup(option.label)}</label>`;
  });
  return boxes.join('\n');
}

function selectHtml(control: FormControl, given: HtmlAttributes): string {
  const { input, options = [] } = control;
  const attributes = { ...commonTo(control), multiple: input.isList, ...given };
  // Without an empty option, a browser would choose the first for the user.
  const isSettled = input.defaultValue && options.some(({ value }) => isChosen(control, value));
  const needsBlank = !attributes.multiple && !isSettled && !options.some(({ value }) => !value);
  const items = options.map(({ value, label, disabled }) => {
    const selected = isChosen(control, value);
    return `<option${attributesOf({ value, selected, disabled })}>${escapeMarkup(label)}</option>`;
  });
  const blank = needsBlank ? '<option value=""></option>' : '';
  return `<select${attributesOf(attributes)}>${blank}${items.join('')}</select>`;
}

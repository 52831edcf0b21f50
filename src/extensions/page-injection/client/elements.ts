/* eslint-disable @typescript-eslint/no-unused-vars -- the other files of the script use them */

function fits(element: Element, { id, name, tag, form }: Selector): boolean {
  if (name !== undefined && element.getAttribute('name') !== name) return false;
  if (tag !== undefined && !element.matches(CSS.escape(tag))) return false;
  if (form !== undefined && !isInForm(element, form)) return false;
  if (id === undefined || element.getAttribute('id') === id) return true;
  if (element.getAttribute('name') !== id) return false;
  const holder = document.getElementById(id);
  return holder === null || !fits(holder, { tag, form });
}

function select(selector: Selector): Element[] {
  const key = CSS.escape(selector.id ?? selector.name ?? '');
  const query = key ? `[id="${key}"], [name="${key}"]` : CSS.escape(selector.tag ?? '');
  return [...document.querySelectorAll(query)].filter((element) => fits(element, selector));
}

function isInForm(element: Element, id: string): boolean {
  const form = formOf(element);
  return form !== null && fits(form, { id, tag: 'form' });
}

function formOf(element: Element): HTMLFormElement | null {
  if (element instanceof HTMLFormElement) return element;
  const { form } = element as { form?: unknown };
  return form instanceof HTMLFormElement ? form : element.closest('form');
}

/** The fields of the element's form, and its own value where the form leaves that out. */
function fieldsOf(source: EventTarget, event: Event): FormData {
  if (!(source instanceof Element)) return new FormData();
  const form = formOf(source);
  const fields = new FormData(form ?? undefined);
  const own = event instanceof SubmitEvent ? event.submitter : source;
  const key = own?.getAttribute('name') ?? own?.getAttribute('id');
  if (own && key && !fields.has(key)) {
    for (const value of valuesOf(own)) fields.append(key, value);
  }
  return fields;
}

function valuesOf(element: Element): (string | File)[] {
  if (element instanceof HTMLSelectElement) {
    return [...element.selectedOptions].map((option) => option.value);
  }
  if (element instanceof HTMLInputElement) {
    if (element.files) return [...element.files];
    if (/^(checkbox|radio)$/.test(element.type) && !element.checked) return [];
  }
  const { value } = element as { value?: unknown };
  const text = typeof value === 'string' ? value : element.getAttribute('value');
  return text === null ? [] : [text];
}

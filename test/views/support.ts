import { Body, Get, json, Post, RequestMapping, Validate, view } from 'foyer-mvc';
import { parseFragment } from 'parse5';
import { serve } from '../support/serve.js';

/** Begins a view that has the helpers, and prints nothing. */
export const withModel = '<% /** @model {object} */ %>';

function descendants(node) {
  return (node.childNodes ?? []).flatMap((child) => [child, ...descendants(child)]);
}

/** Each element as its attributes, with `tag` and `text`, as a browser would parse it. */
export function elementsIn(html, ...tags) {
  return descendants(parseFragment(html))
    .filter(({ tagName }) => tagName && (tags.length === 0 || tags.includes(tagName)))
    .map((element) => ({
      ...Object.fromEntries(element.attrs.map(({ name, value }) => [name, value])),
      tag: element.tagName,
      text: descendants(element)
        .map(({ value }) => value ?? '')
        .join(''),
    }));
}

export function controlsIn(html, name) {
  const controls = elementsIn(html, 'input', 'select', 'textarea');
  return controls.filter((control) => name === undefined || control.name === name);
}

/** The one control with this name, without what merely identifies it. */
export function attributesIn(html, name) {
  const [control, ...others] = controlsIn(html, name);
  if (!control || others.length > 0) throw new Error(`Not one "${name}" in ${html}`);
  const identifying = ['id', 'name', 'text', ...(control.tag === 'input' ? ['tag'] : [])];
  return Object.fromEntries(Object.entries(control).filter(([key]) => !identifying.includes(key)));
}

/** A page whose form, made by `fields`, is posted to a handler that answers with what it got. */
export async function serveForm(t, type, fields, { values, validate, files, model } = {}) {
  @RequestMapping('/')
  class Forms {
    @Get() edit() {
      return view('form');
    }
    @Post() @Validate(type, { view: 'form', ...validate }) save(@Body() form) {
      return json(form);
    }
  }
  const shareData = (ctx, next) => {
    Object.assign(ctx.state, model, { stored: values });
    return next();
  };
  const page = `${withModel}<!doctype html><html lang="en"><meta charset="utf-8"><title>Form</title>
    <% const form = it.formFor('Forms.save', { values: it.stored }) %>
    <main><h1>Form</h1><form <%~ form.attributes %>>${fields}<button>Save</button></form></main>`;
  return serve(t, {
    files: { 'views/form.eta': page, ...files },
    middleware: [shareData],
    classes: [Forms],
  });
}

/** Template code that shows these fields, each a name or the arguments of `field`. */
export function fieldsOf(...fields) {
  return fields.map((field) => `<%~ form.field(...${JSON.stringify([field].flat())}) %>`).join('');
}

import assert from 'node:assert/strict';
import { Body, RequestMapping, Validate } from 'foyer-mvc';
import { serve } from '../support/serve.js';

/** A handler class that answers `/` with the form that it was given. */
export function handlerFor(type, options = {}) {
  @RequestMapping()
  class Forms {
    @RequestMapping({ path: '/', method: ['GET', 'POST'] })
    @Validate(type, options)
    submit(@Body() form: unknown) {
      return { form, isInstance: form instanceof type };
    }
  }
  return Forms;
}

export async function serveForm(t, type, { groups, view, ...options } = {}) {
  const site = await serve(t, { classes: [handlerFor(type, { groups, view })], ...options });
  const outcomeOf = async (request) => {
    const { form, errors } = (await site.post('/', request)).json;
    return errors ? { errors } : form;
  };
  return { ...site, outcomeOf };
}

/** `bound` gives the very value that the handler got, as plain data, or else `{ errors }`. */
export async function serveEcho(t, form, options = {}, more = {}) {
  let received;
  @RequestMapping()
  class Forms {
    @RequestMapping({ path: '/', method: ['GET', 'POST', 'PATCH'] })
    @Validate(form, options)
    submit(@Body() value: unknown) {
      received = value;
      return {};
    }
  }
  const site = await serve(t, { classes: [Forms], ...more });
  async function bound(method, request) {
    const sent = method === 'GET' ? site.get(`/${request}`) : site.send(method, '/', request);
    const { status, json } = await sent;
    assert.ok(status === 200 || status === 422, `${status} ${json.detail}`);
    return json.errors ? { errors: json.errors } : structuredClone(received);
  }
  return { ...site, bound, received: () => received };
}

export function warningsIn(logs) {
  const warnings = logs.filter(({ level }) => level === 40);
  return warnings.map((entry) => JSON.stringify(entry)).join('\n');
}

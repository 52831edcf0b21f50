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

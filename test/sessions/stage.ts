import { Get, Param, RequestMapping, json } from 'foyer-mvc';
import { serve } from '../support/serve.js';

/** An application whose handler runs whichever function a test gives it. */
export async function stage(t, { classes = [], ...options } = {}) {
  const actions = [];

  @RequestMapping()
  class Stage {
    @Get('/run/:index')
    async run(@Param('index') index: number, ctx) {
      const result = await actions[index](ctx);
      return result?.constructor?.name === 'Result' ? result : json({ result });
    }
  }

  const site = await serve(t, { classes: [Stage, ...classes], ...options });
  const pathOf = (action) => `/run/${actions.push(action) - 1}`;

  /** A client that keeps its cookie. */
  function visitor(cookie) {
    const self = {
      cookie,
      async send(method, path, { headers, ...rest } = {}) {
        const jar = self.cookie ? { cookie: self.cookie } : {};
        const fullPath = (options.contextPath ?? '') + path;
        const response = await site.send(method, fullPath, {
          headers: { ...jar, ...headers },
          ...rest,
        });
        self.cookie = response.cookie ?? self.cookie;
        return response;
      },
      get: (path, rest) => self.send('GET', path, rest),
      run: (action, rest) => self.get(pathOf(action), rest),
      async read(action = (ctx) => ctx.session) {
        const response = await self.run(action);
        if (response.status !== 200) throw new Error(`${response.status}: ${response.text}`);
        return response.json.result;
      },
    };
    return self;
  }

  /** Starts a request that runs `first`, waits for `finish()`, and then runs `last`. */
  async function suspended(cookie, first, last) {
    const [started, resumed] = [deferred(), deferred()];
    const response = visitor(cookie).run(async (ctx) => {
      await first(ctx);
      started.resolve();
      await resumed.promise;
      return last(ctx);
    });
    await started.promise;
    return {
      finish() {
        resumed.resolve();
        return response;
      },
    };
  }

  return { ...site, visitor, suspended, pathOf };
}

export function deferred() {
  let resolve;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}

export const set = (values) => (ctx) => void Object.assign(ctx.session, values);
export const buyer = { id: 'buyer', roles: ['buyer'] };
export const logIn = (ctx) => ctx.login(buyer);
export const userOf = (ctx) => ctx.user;

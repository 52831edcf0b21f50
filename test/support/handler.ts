import { RequestMapping } from 'foyer-mvc';

/** A handler class that answers `/` with `run(ctx)`. */
export function handlerOf(run) {
  @RequestMapping('/')
  class Handler {
    handleRequest(ctx) {
      return run(ctx);
    }
  }
  return Handler;
}

/** The optional base of a class with `handleRequest`, and the base that conventions look for. */
export abstract class RequestHandler {
  handleRequest?(...args: never[]): unknown;
}

/** By convention, gets `get`, `post`, `put`, `patch` or `delete` with `(ctx, segments)`. */
export abstract class RestfulHandler extends RequestHandler {}

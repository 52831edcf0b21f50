/** An optional base class for a handler with `handleRequest`. Routing by convention needs it. */
export abstract class RequestHandler {
  /** Handles the requests that the mapping of the class itself matches. */
  handleRequest?(...args: never[]): unknown;
}

/**
 * A base class for routing by convention. Foyer calls its `get`, `post`, `put`, `patch` or `delete`
 * method with the context and the remaining segments of the path.
 */
export abstract class RestfulHandler extends RequestHandler {}

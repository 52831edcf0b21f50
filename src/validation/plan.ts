import type { RequestContext } from '../http/exchange.js';
import type { Class } from '../model/classes.js';
import type { Findings } from './findings.js';
import type { Form } from './form.js';

/** A form class or a schema, ready for requests. */
export interface FormPlan {
  readonly form: Form;
  /** The classes that the container has to build for it. */
  readonly needs?: readonly Class[];
  /** Notes what is wrong, and gives the handler's argument, or a promise of it. */
  run(ctx: RequestContext, findings: Findings): unknown;
}

import type { Call } from '../../model/handlers.js';
import type { PageEvent, PageForm, PageRule, Reaction } from './model.js';
import type { Problems } from '../../model/problems.js';
import { hashOf } from './assets.js';
import { compileFields, type FillBean } from './fields.js';
import { functionFor } from './scripts.js';

/** A method that the pages of one rule may call. */
export interface Binding {
  readonly rule: PageRule;
  readonly call: Call;
  readonly form?: { readonly navigations: PageForm['navigations']; readonly fill: FillBean };
}

/** What the client needs to know of the application. */
export interface ClientSettings {
  readonly contextPath: string;
  readonly endpoint: string;
  readonly loginUrl: string | undefined;
}

/** Gives each bound method an id, and writes the scripts that tell the client of them. */
export class BoundMethods {
  readonly #byId = new Map<string, Binding>();

  constructor(
    private readonly settings: ClientSettings,
    private readonly problems: Problems,
  ) {}

  get(id: string): Binding | undefined {
    return this.#byId.get(id);
  }

  /** Binds a rule's events and forms, and gives its script: a `BoundPage` of the client. */
  bind(rule: PageRule): string {
    const forms = rule.forms.map((form) => {
      const { id, call, fields, navigations } = form;
      const fill = compileFields(form, this.problems);
      const binding = this.#register(rule, id, call, { navigations, fill });
      return { id, binding, fields: fields.map(({ name }) => name) };
    });
    const events = rule.events.map((event) => this.#eventSource(rule, event));
    const page = literal({ ...this.settings, forms }, 'events', `[${events.join(',\n')}]`);
    return `(self.foyerPages ??= []).push(${page});\n`;
  }

  #eventSource(rule: PageRule, { source, type, sync, call, reactions }: PageEvent): string {
    const binding = call && this.#register(rule, [source, type], call);
    const calls = reactions.map((reaction) => this.#reactionSource(reaction));
    return literal({ source, type, sync, binding }, 'calls', `[${calls.join(', ')}]`);
  }

  #reactionSource({ origin, ...reaction }: Reaction): string {
    const { type, value } = reaction;
    if (type === 'update' || value === undefined) return JSON.stringify(reaction);
    return literal({ type }, 'run', functionFor(value, origin, this.problems));
  }

  /** The id depends only on what is bound, so an open page survives other edits to the file. */
  #register(rule: PageRule, trigger: unknown, call: Call, form?: Binding['form']): string {
    const { className, method, variable, scope } = call;
    let id = hashOf(JSON.stringify([rule.uri.source, trigger, className, method, variable, scope]));
    while (this.#byId.has(id)) id = hashOf(id);
    this.#byId.set(id, { rule, call, form });
    return id;
  }
}

/** An object's source: its data, and one more field that is given as source. */
function literal(data: object, name: string, source: string): string {
  return `{ ...${JSON.stringify(data)}, ${name}: ${source} }`;
}

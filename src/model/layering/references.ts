import type { ParameterRule } from '../handlers.js';
import type { OutcomeReference, ReusableRule, RuleReference } from '../layer.js';
import type { Origin } from '../origin.js';
import type { Problems } from '../problems.js';
import type { Destination } from '../routes.js';
import { didYouMean } from '../suggest.js';

const maxUrlLength = 8192;
const maxNesting = 100;

/** Follows `idRef` and `${id}`, after the last layer, so that an override reaches every use. */
export class References {
  readonly #expanded = new Map<string, Destination>();
  readonly #expanding: string[] = [];

  constructor(
    private readonly urls: ReadonlyMap<string, Destination>,
    private readonly validations: ReadonlyMap<string, ReusableRule>,
    private readonly problems: Problems,
  ) {}

  namedUrls(): Map<string, Destination> {
    return new Map([...this.urls].map(([id, { origin }]) => [id, this.#named(id, origin)]));
  }

  outcomes(
    stated: ReadonlyMap<string, Destination | OutcomeReference>,
  ): ReadonlyMap<string, Destination> {
    if (areSpeltOut(stated)) return stated;
    return new Map([...stated].map(([key, to]) => [key, this.#outcome(to)]));
  }

  #outcome(outcome: Destination | OutcomeReference): Destination {
    if ('url' in outcome) return this.#expand(outcome);
    const { idRef, how, origin } = outcome;
    return { ...this.#named(idRef, origin), how, origin };
  }

  rule(rule: ParameterRule | RuleReference): ParameterRule[] {
    if (!('idRef' in rule)) return [rule];
    const { idRef, origin } = rule;
    const reusable = this.validations.get(idRef);
    const parameter = rule.parameter ?? reusable?.parameter;
    if (reusable && parameter !== undefined) return [{ ...reusable, parameter }];

    if (reusable) {
      const message = `Neither this reference nor "${idRef}" names a parameter. Add parameterName.`;
      this.problems.add('missing-value', origin, message);
    } else {
      const hint = didYouMean(idRef, this.validations.keys()) || ' Declare it at the top.';
      this.problems.add('unknown-reference', origin, `No validation has the id "${idRef}".${hint}`);
    }
    return [];
  }

  #named(id: string, origin: Origin): Destination {
    const known = this.#expanded.get(id);
    if (known) return known;
    const declared = this.urls.get(id);
    if (!declared) {
      const hint = didYouMean(id, this.urls.keys()) || ` Add <url id="${id}" url="…"/>.`;
      this.problems.add('unknown-reference', origin, `No URL has the id "${id}".${hint}`);
    } else if (this.#expanding.includes(id) || this.#expanding.length >= maxNesting) {
      const chain = [...this.#expanding, id].join(' → ');
      this.problems.add(
        'circular-url',
        origin,
        `Named URLs insert each other in a cycle: ${chain}. Write one of them in full.`,
      );
    } else {
      this.#expanding.push(id);
      const expanded = this.#expand(declared);
      this.#expanding.pop();
      this.#expanded.set(id, expanded);
      return expanded;
    }
    return { url: unresolvedUrl, origin };
  }

  #expand(destination: Destination): Destination {
    const { origin } = destination;
    const url = destination.url.replace(
      /\$\{(?:ejwUrl\/)?([^{}]*)\}/g,
      (_reference, id: string) => this.#named(id.trim(), origin).url,
    );
    if (url.length <= maxUrlLength) return { ...destination, url };
    const message = `This URL is longer than ${maxUrlLength} characters. Shorten it.`;
    this.problems.add('file-limit', origin, message);
    return { url: unresolvedUrl, origin };
  }
}

function areSpeltOut(
  outcomes: ReadonlyMap<string, Destination | OutcomeReference>,
): outcomes is ReadonlyMap<string, Destination> {
  for (const to of outcomes.values()) {
    if (!('url' in to) || to.url.includes('${') || to.url.length > maxUrlLength) return false;
  }
  return true;
}

/** Stands in for a URL whose problem has been reported, and raises no further one. */
const unresolvedUrl = '/';

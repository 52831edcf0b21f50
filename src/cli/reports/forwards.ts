import type { Model } from '../../model/model.js';
import { isLocalUrl, type Destination } from '../../model/routes.js';
import type { Lookup } from '../../routing/resolution.js';
import type { Approach } from '../../routing/control-lookup.js';
import { fromEffects, placeIn, unlessRefused, type Passage } from './passage.js';

export interface PossibleForward extends Pick<Lookup, 'path' | 'action'> {
  readonly approach: Approach;
  /** It is taken when a guard turns the client away. */
  readonly followsRefusal?: boolean;
}

const refusalOutcomes = ['error', 'authenticationError', 'notSecureError'];
const errorOutcomes = [...refusalOutcomes, 'validationError'];

/** The pages that configuration names for errors and for logging in. */
export function errorForwardsOf({ errorPages, urls, settings }: Model): PossibleForward[] {
  const login = settings.login?.value;
  const locations = [
    ...errorPages.map(({ location }) => location),
    ...(login?.method === 'FORM' ? [login.loginPage, login.errorPage] : []),
  ];
  return [
    ...locations.flatMap((location) => forwardToUrl(location, 'error')),
    ...errorOutcomes.flatMap((key) => forwardTo(urls.get(key), 'error')),
  ];
}

/** Where configuration may send a request next. */
export function forwardsOf(passage: Passage, { urls }: Model): PossibleForward[] {
  const { found, diversion } = passage;
  if (diversion) return diversion.redirect ? [] : forwardToUrl(diversion.url, 'client');

  const route = found.kind === 'route' ? found.route : undefined;
  const ofOutcomes = [...(route?.outcomes ?? [])].flatMap(([key, destination]) => {
    const forwards = forwardTo(destination, errorOutcomes.includes(key) ? 'error' : 'forward');
    return forwards.map((one) => ({ ...one, followsRefusal: refusalOutcomes.includes(key) }));
  });
  const goesHome = route && !route.handler && !route.builtIn && !route.outcomes.has('success');
  const urlsOfEffects = fromEffects(passage, ({ forwards }) => forwards);
  const ofResults = urlsOfEffects.flatMap((url) => forwardToUrl(url, 'client'));
  return [...ofOutcomes, ...(goesHome ? forwardTo(urls.get('home'), 'forward') : []), ...ofResults];
}

function forwardTo(to: Destination | undefined, approach: Approach): PossibleForward[] {
  return to && to.how !== 'redirect' ? forwardToUrl(to.url, approach) : [];
}

function forwardToUrl(url: string, approach: Approach): PossibleForward[] {
  if (!isLocalUrl(url)) return [];
  return unlessRefused(() => [{ ...placeIn(url.replace(/^\/?/, '/')), approach }]);
}

import { hasMethod, type KnownClass } from '../classes.js';
import { none, unionOf } from '../groups.js';
import type { Handler } from '../handlers.js';
import type { Layer, RequestChange } from '../layer.js';
import type { Sourced } from '../origin.js';
import { joinPaths, parseRoutePath, type RoutePattern } from '../patterns.js';
import type { Problems } from '../problems.js';
import { newRoute } from '../routes.js';
import {
  addControls,
  linkChanges,
  replaceControls,
  warnOfIdleRemovals,
} from './change-controls.js';
import type { ClassNames } from './class-names.js';
import { historyOf, record, type Draft, type Drafts } from './drafts.js';
import { RefTargets } from './ref-targets.js';
import { placeWithin } from './within.js';

/** Lays the `<request>` elements of a file over the routes so far. */
export class RequestChanges {
  constructor(
    private readonly drafts: Drafts,
    private readonly names: ClassNames,
    private readonly problems: Problems,
  ) {}

  /** Additions, then classes, then single routes, so that the order in a file does not matter. */
  apply(layer: Layer): void {
    const holders = this.drafts.byAction();
    const changedIds = new Set<string>();
    const refs: RequestChange[] = [];
    for (const request of layer.requests ?? []) {
      const change = this.#linked(request);
      if (change.by === 'ref') refs.push(change);
      if (change.by === 'action') this.#takeAction(change, holders.get(change.name) ?? [], layer);
      if (change.by !== 'id') continue;
      const namesakes = this.drafts.withId(change.name);
      if (changedIds.has(change.name) || namesakes.some((draft) => isAddedBeside(draft, change))) {
        const message = `The id "${change.name}" is used twice in this file. Rename or merge the two.`;
        this.problems.add('duplicate-id', change.origin, message);
        continue;
      }
      if (namesakes.length > 0) changedIds.add(change.name);
      this.#declare(change, layer);
    }
    this.#applyRefs(refs);
  }

  #linked(request: RequestChange): RequestChange {
    if (!request.controls?.some(({ link }) => link)) return request;
    return { ...request, controls: linkChanges(request.controls, this.names) };
  }

  #applyRefs(changes: readonly RequestChange[]): void {
    const targets = new RefTargets(this.drafts, this.names, this.problems);
    const refs = changes.map((change) => ({ change, ...targets.of(change) }));
    refs.sort((a, b) => Number(b.isClass) - Number(a.isClass));
    for (const { change, drafts, isClass } of refs) {
      warnOfIdleRemovals(drafts, change, this.problems);
      for (const draft of drafts) {
        const { patterns, within, methods, action } = draft;
        if (isClass) movePrefix(draft, change.path);
        else move(draft, change, undefined);
        if (change.redirectOld && draft.patterns !== patterns) {
          const place = { patterns, within, methods, action, origin: change.redirectOld };
          record(draft, { oldPlaces: [...historyOf(draft).oldPlaces, place] });
        }
        this.#change(draft, change);
        replaceControls(draft, change, isClass);
      }
    }
  }

  #declare(change: RequestChange, { within }: Layer): void {
    const { name: id, origin } = change;
    // In web.xml the name `default` is the static files, which are not the default request.
    let targets = this.drafts.withId(id).filter(({ builtIn }) => !builtIn || id !== 'default');
    if (targets.length === 0) {
      const isPlaced = change.match !== undefined || change.path !== undefined;
      const patterns = isPlaced
        ? none
        : placeWithin({ value: impliedPattern(change), origin }, within);
      targets = [this.drafts.add(newRoute({ id, source: 'request', patterns, within, origin }))];
    }
    for (const draft of targets) {
      move(draft, change, draft.within);
      this.#change(draft, change);
      addControls(draft, change, this.problems);
    }
  }

  #takeAction(change: RequestChange, holders: readonly Draft[], layer: Layer): void {
    const { name, origin } = change;
    for (const draft of holders) this.#change(draft, change);
    if (holders.length > 0) return;

    const id = this.drafts.withId(name).length === 0 ? name : `action:${name}`;
    this.#declare({ ...change, name: id, action: { value: name, origin } }, layer);
    // A properties file cannot state a method, and a link must not submit a form.
    for (const draft of this.drafts.withId(id)) {
      if (draft.handler?.form) draft.methods = { value: ['POST'], origin };
    }
  }

  #change(draft: Draft, change: RequestChange): void {
    const handler = this.#handlerFor(draft, change);
    const isAnother =
      handler?.type !== draft.handler?.type || handler?.name !== draft.handler?.name;
    if (handler && isAnother) {
      const former = draft.handler;
      if (change.by === 'ref') record(draft, { formerHandlers: none });
      else if (former) {
        record(draft, { formerHandlers: [...historyOf(draft).formerHandlers, former] });
      }
      draft.handler = handler;
      draft.builtIn = undefined;
      draft.controls = unionOf(draft.controls, handler.controls);
    }
    draft.methods = change.methods ?? draft.methods;
    draft.action = change.action ?? draft.action;
    if (change.parameters?.size) draft.parameters = merged(draft.parameters, change.parameters);
    if (change.outcomes?.size) draft.outcomes = merged(draft.outcomes, change.outcomes);
    if (change.rules?.length) draft.rules = [...draft.rules, ...change.rules];
  }

  #handlerFor(draft: Draft, change: RequestChange): Handler | undefined {
    const { handlerClass, handlerMethod } = change;
    const origin = (handlerMethod ?? handlerClass)?.origin;
    if (!origin) return undefined;
    if (!handlerClass && !draft.handler) {
      this.problems.add('missing-value', origin, 'handlerMethod needs a handlerClass. Add one.');
      return undefined;
    }
    const known = handlerClass
      ? this.names.find(handlerClass.value, handlerClass.origin)
      : this.names.of(draft.handler?.type);
    const method = handlerMethod?.value ?? keptMethod(draft, change, known);
    const handler = known && this.names.handler(known, method, origin);
    if (!handler) record(draft, { isBroken: true });
    return handler;
  }
}

/** Whether another `<request>` of the same file has added the route. */
function isAddedBeside({ source, origin }: Draft, change: RequestChange): boolean {
  return source === 'request' && origin.file === change.origin.file;
}

function merged<T>(
  earlier: ReadonlyMap<string, T>,
  later: ReadonlyMap<string, T>,
): ReadonlyMap<string, T> {
  return earlier.size === 0 ? later : new Map([...earlier, ...later]);
}

function impliedPattern({ name, action }: RequestChange): RoutePattern {
  if (action) return { kind: 'path', path: '/' };
  return name === 'default' ? { kind: 'default' } : { kind: 'segment', name };
}

/** What a change leaves out stays as it was: the method too, if the new class has it. */
function keptMethod(
  { handler }: Draft,
  change: RequestChange,
  known: KnownClass | undefined,
): string | undefined {
  if (change.by === 'action' || !handler || !known) return undefined;
  return hasMethod(known.type, handler.method) ? handler.method : undefined;
}

function move(draft: Draft, { match, path }: RequestChange, within: Draft['within']): void {
  const pattern = match ?? (path && patternOf(path, ''));
  if (!pattern) return;
  draft.patterns = placeWithin(pattern, within);
  draft.within = within;
  // A route with a path of its own no longer follows its class's prefix.
  draft.declaredBy &&= { ...draft.declaredBy, path: undefined };
}

function movePrefix(draft: Draft, prefix: Sourced<string> | undefined): void {
  const ownPath = draft.declaredBy?.path;
  if (!prefix || ownPath === undefined) return;
  draft.patterns = [patternOf(prefix, ownPath)];
  draft.within = undefined;
}

function patternOf({ value, origin }: Sourced<string>, below: string): Sourced<RoutePattern> {
  return { value: parseRoutePath(joinPaths(value, below)), origin };
}

// The files of this folder share one scope: the server joins them into one script, this one last.

/** One time that a bound event happened. */
interface Occurrence {
  readonly page: BoundPage;
  readonly bound: BoundEvent;
  readonly source: EventTarget;
  readonly event: Event;
  /** Later events have higher turns. */
  readonly turn: number;
}

let turns = 0;
/** Settles when every `sync` event so far is done. */
let syncDone: Promise<void> | undefined;
const latestTurns = new WeakMap<object, Map<unknown, number>>();

/** Whether nothing newer has had its way with this aspect of the owner. */
function claim(owner: object, aspect: unknown, turn: number): boolean {
  const latest = latestTurns.get(owner) ?? new Map<unknown, number>();
  if ((latest.get(aspect) ?? 0) > turn) return false;
  latestTurns.set(owner, latest.set(aspect, turn));
  return true;
}

function fire(page: BoundPage, bound: BoundEvent, source: EventTarget, event: Event): void {
  if (bound.binding && wouldLeavePage(source, event)) event.preventDefault();
  const occurrence = { page, bound, source, event, turn: ++turns };
  const fields = fieldsOf(source, event);
  const start = (): Promise<void> =>
    handle(occurrence, fields).catch((error) => report(error, source, page));

  const done = syncDone ? syncDone.then(start) : start();
  if (!bound.sync) return;
  syncDone = done;
  void done.then(() => {
    if (syncDone === done) syncDone = undefined;
  });
}

/** A form that has a method of its own is still submitted. */
function wouldLeavePage(source: EventTarget, { type }: Event): boolean {
  if (!(source instanceof Element)) return false;
  if (type === 'click' && source.matches('a[href]')) return true;
  const form = formOf(source);
  const isButton = /^(submit|image)$/.test(Reflect.get(source, 'type'));
  const submits = type === 'submit' || (type === 'click' && isButton);
  return submits && form !== null && !boundForms.has(form);
}

async function handle(occurrence: Occurrence, fields: FormData): Promise<void> {
  const { page, bound, source, event, turn } = occurrence;
  const reply = bound.binding
    ? await post(urlOf(page, bound.binding), fields)
    : { data: {}, isMarkup: false };
  if (!reply) return;

  const values = new Values(reply, page.contextPath);
  for (const call of bound.calls) {
    if (call.type === 'script') {
      if (!claim(source, bound, turn)) continue;
      if (call.url) await loadScript(values.fillUrl(call.url, false));
      else call.run?.call(source, event, reply.data, values.read, values.fill);
    } else if (call.url) {
      const fragment = await fetchFragment(values.fillUrl(call.url, true));
      updateTargets(occurrence, call, '#{value}', new Values(fragment, page.contextPath));
    } else {
      updateTargets(occurrence, call, call.value ?? '', values);
    }
  }
}

function updateTargets(
  { source, turn }: Occurrence,
  call: BoundCall,
  template: string,
  values: Values,
): void {
  for (const target of call.target ? select(call.target) : [source]) {
    if (!(target instanceof Element)) continue;
    const attribute =
      call.attribute ?? (target.matches('input, select, textarea') ? 'value' : 'innerHTML');
    // What replaces an element cannot remember who wrote it, but its parent can.
    const parent = attribute === 'outerHTML' ? target.parentNode : null;
    const isLatest = parent ? claim(parent, call, turn) : claim(target, attribute, turn);
    if (isLatest) update(target, attribute, template, values);
  }
}

function loadScript(src: string): Promise<unknown> {
  const script = Object.assign(document.createElement('script'), { src });
  return new Promise((resolve, reject) => {
    script.onload = resolve;
    script.onerror = () => reject(new Failure(`The script ${src} could not be loaded.`));
    document.head.append(script);
  }).finally(() => script.remove());
}

/** Listens from the top, and so also hears elements that are added later. */
function bindElements(page: BoundPage, bound: BoundEvent, selector: Selector): void {
  const listener = (event: Event): void => {
    const candidates = event.bubbles ? event.composedPath() : [event.target];
    const source = candidates.find((node) => node instanceof Element && fits(node, selector));
    if (source) fire(page, bound, source, event);
  };
  document.addEventListener(bound.type, listener, { capture: true });
}

function bindObject(page: BoundPage, bound: BoundEvent, path: string): void {
  const object = path.split('.').reduce<unknown>((owner, key) => Object(owner)[key], window);
  if (!object) {
    // Such as `document.body`. A browser may also lack the object for good.
    const retry = (): void => bindObject(page, bound, path);
    if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', retry);
    return;
  }
  const handler = `on${bound.type}`;
  const isPage = object === document || object === document.body;
  const isWindows = bound.type === 'load' || (!(handler in document) && handler in window);
  const source = object instanceof EventTarget && !(isPage && isWindows) ? object : window;
  source.addEventListener(bound.type, (event) => fire(page, bound, source, event));
}

const boundForms = new WeakMap<Element, BoundForm>();

/** The browser submits the form itself, so uploads, redirects and errors work as on any page. */
function bindForms(page: BoundPage): void {
  for (const bound of page.forms) {
    for (const form of select({ id: bound.id, tag: 'form' })) {
      boundForms.set(form, bound);
      form.setAttribute('action', urlOf(page, bound.binding));
      form.setAttribute('method', 'post');
      if (form.querySelector('[type=file]')) form.setAttribute('enctype', 'multipart/form-data');
    }
  }
}

/** A browser posts elements by name, but a form lists them by id. */
function addFieldsById({ target, formData }: FormDataEvent): void {
  const bound = target instanceof Element ? boundForms.get(target) : undefined;
  for (const id of bound?.fields ?? []) {
    const [element] = select({ id, form: bound?.id });
    if (!element || element.getAttribute('name') === id || element.matches(':disabled')) continue;
    formData.delete(id);
    for (const value of valuesOf(element)) formData.append(id, value);
  }
}

if (document.currentScript?.dataset.page) history.replaceState(history.state, '', pageUrl);
addEventListener('formdata', addFieldsById, { capture: true });

for (const page of self.foyerPages ?? []) {
  for (const bound of page.events) {
    if (typeof bound.source === 'string') bindObject(page, bound, bound.source);
    else bindElements(page, bound, bound.source);
  }
  if (page.forms.length > 0) {
    const bind = (): void => bindForms(page);
    new MutationObserver(bind).observe(document, { childList: true, subtree: true });
    addEventListener('submit', bind, { capture: true });
  }
}

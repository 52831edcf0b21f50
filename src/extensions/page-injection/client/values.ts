/* eslint-disable @typescript-eslint/no-unused-vars -- the other files of the script use them */

const placeholder = /#\{([\p{L}\w$.[\]-]+)\}/gu;
const urlAttribute = /^(href|src|action|formaction|data|poster|xlink:href)$/i;

/** Replaces `#{path}` with what a reply holds there. A value is never looked at twice. */
class Values {
  constructor(
    readonly reply: Reply,
    private readonly contextPath: string,
  ) {}

  readonly read = (path: string): unknown => {
    if (path === 'contextPath') return this.contextPath;
    let value = this.reply.data;
    for (const key of path.match(/[^.[\]]+/g) ?? []) {
      const holder = Object(value);
      value = Object.hasOwn(holder, key) ? holder[key] : undefined;
    }
    return value;
  };

  readonly fill = (template: string): string =>
    template.replace(placeholder, (_, path: string) => this.textAt(path));

  /** A value that starts the URL is one, if `mayStart`; any other is only a part. */
  fillUrl(template: string, mayStart: boolean): string {
    const url = template.replace(placeholder, (_, path: string, offset: number) => {
      const isUrl = path === 'contextPath' || (mayStart && offset === 0);
      return isUrl ? this.textAt(path) : encodeURIComponent(this.textAt(path));
    });
    return url === template ? url : checkedUrl(url);
  }

  fillAttribute(name: string, template: string): string {
    if (/^(on[a-z]+|srcdoc)$/i.test(name) && template.includes('#{')) {
      throw new Error(`A value in "${name}" would be run as code.`);
    }
    return urlAttribute.test(name) ? this.fillUrl(template, true) : this.fill(template);
  }

  /** The markup is parsed first, so that values can only become text or an attribute's value. */
  fillMarkup(markup: string): string {
    if (this.reply.isMarkup || !markup.includes('#{')) return this.fill(markup);
    const template = Object.assign(document.createElement('template'), { innerHTML: markup });
    const walker = document.createTreeWalker(template.content);
    while (walker.nextNode()) {
      const node = walker.currentNode;
      if (node instanceof Text && !node.parentElement?.matches(rawTextTags)) {
        node.data = this.fill(node.data);
      }
      for (const attribute of node instanceof Element ? node.attributes : []) {
        attribute.value = this.fillAttribute(attribute.name, attribute.value);
      }
    }
    return template.innerHTML;
  }

  private textAt(path: string): string {
    const value = this.read(path) ?? '';
    return typeof value === 'object' ? JSON.stringify(value) : String(value);
  }
}

/** Their text is written out unescaped. */
const rawTextTags = 'script, style, xmp, iframe, noembed, noframes, noscript, plaintext';

function checkedUrl(url: string): string {
  const { protocol } = Object.assign(document.createElement('a'), { href: url });
  if (protocol === 'javascript:') throw new Error('A javascript: URL is refused.');
  return url;
}

/** Sets an attribute, a property or a path such as `style.color`. */
function update(element: Element, attribute: string, template: string, values: Values): void {
  const path = attribute.split('.');
  const name = path.pop() ?? '';
  const owner = path.reduce((object, key) => Reflect.get(object, key), element as object);
  const isMarkup = name === 'innerHTML' || name === 'outerHTML';
  const text = isMarkup ? values.fillMarkup(template) : values.fillAttribute(name, template);
  const current: unknown = Reflect.get(owner, name);

  if (typeof current === 'boolean') Reflect.set(owner, name, text !== '' && text !== 'false');
  else if (owner !== element || /^(string|number)$/.test(typeof current)) {
    Reflect.set(owner, name, text);
  } else element.setAttribute(name, text);
}

import type { ErrorPage } from '../../model/model.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { integer, text } from '../../xml/values.js';
import { declare } from './reporting.js';
import { pageIn } from './url-patterns.js';

const anyException = 'java.lang.Exception';
const anyThrowable = 'java.lang.Throwable';

export function readErrorPages(root: XmlElement, { layer, problems }: DialectContext): void {
  const pages = new Map<string, ErrorPage<string>>();
  for (const element of root.all('error-page')) {
    const { origin } = element;
    const [code, type] = [element.child('error-code'), element.child('exception-type')];
    const status = code?.content(integer({ min: 100, max: 599 }))?.value;
    const errorType = type?.content(text)?.value;
    const location = pageIn(element, 'location', problems);
    if (code && type) {
      const message =
        'An <error-page> takes an <error-code> or an <exception-type>. Split it in two.';
      problems.add('bad-value', origin, message);
    } else if (location) {
      const key = (code ?? type)?.text ?? 'default';
      declare(pages, key, { status, errorType, location, origin }, 'error page', problems);
    }
  }

  for (const [key, page] of pages) {
    if (key === anyThrowable && pages.has(anyException)) {
      const message = `This page is never shown: that of ${anyException} takes every error.`;
      problems.add('no-effect', page.origin, `${message} Remove one of the two.`);
    } else if (key === anyException || key === anyThrowable) {
      layer.errorPages.push({ ...page, errorType: 'Error' });
    } else if (/^(java|javax|jakarta)\./.test(key)) {
      const message = `Only Java throws ${key}, so this page is never shown.`;
      problems.add('needs-jvm', page.origin, `${message} Name an error class of your own.`);
    } else {
      layer.errorPages.push(page);
    }
  }
}

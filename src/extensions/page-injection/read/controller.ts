import { resolve } from 'node:path';
import type { ComponentDeclaration, DialectContext } from '../../../config/dialect.js';
import { checkDeclaration } from '../../../config/web-app/built-ins.js';
import type { MappingPattern } from '../../../config/web-app/url-patterns.js';
import { convert } from '../../../xml/element.js';
import { integer } from '../../../xml/values.js';
import type { EventEndpoint } from '../model.js';

/** What a `web.xml` says about the servlet that takes page events. */
export function readController(
  declaration: ComponentDeclaration,
  context: DialectContext,
): EventEndpoint {
  const { problems, root } = context;
  const { name, parameters, patterns, origin } = declaration;
  const [sizeName, folderName] = ['upload-file-size-threshold', 'upload-file-temp-folder'];
  checkDeclaration(declaration, [sizeName, folderName], context);

  const endpoint: EventEndpoint = {};
  const [pattern, ...others] = patterns;
  const path = pattern && pathOf(pattern);
  if (path && others.length === 0) {
    endpoint.eventsPath = { value: path, origin };
  } else if (pattern) {
    const message = `"${name}" takes page events at one path. Map it to one such as /vroom.`;
    problems.add('bad-value', origin, message);
  }

  const size = parameters.get(sizeName);
  const bytes = integer({ min: 0, max: Number.MAX_SAFE_INTEGER });
  const maxFileSize = size && convert(size, bytes, `"${sizeName}"`, problems)?.value;
  // These descriptors write a folder of the application as /WEB-INF/temp.
  const location = parameters.get(folderName)?.value.replace(/^\/(?=WEB-INF\b)/, '');
  const folder = location ? resolve(root, location) : undefined;
  return { ...endpoint, eventUploads: { value: { maxFileSize, folder }, origin } };
}

function pathOf(pattern: MappingPattern): string | undefined {
  if (pattern.kind === 'prefix') return pattern.prefix;
  return pattern.kind === 'exact' ? pattern.path : undefined;
}

import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { disable } from '../../controls/disabled.js';
import { isDisabled } from '../../model/controls.js';
import { adviceOnJava } from '../../model/java-libraries.js';
import type { ServletMapping } from '../../model/layer.js';
import { placeOf, type Origin, type Sourced } from '../../model/origin.js';
import { describePattern } from '../../model/patterns.js';
import type { Problems } from '../../model/problems.js';
import type { UploadSettings } from '../../model/routes.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { boolean, integer, text, type ValueType } from '../../xml/values.js';
import { builtInFor } from './built-ins.js';
import { plainValues, readParameters } from './parameters.js';
import { declare, reportNeedsJvm, reportUndeclared } from './reporting.js';
import { localPath, patternsOf, servletPattern, type MappingPattern } from './url-patterns.js';

export interface Servlet {
  /** Absent for `default` and `jsp`, which every container declares. */
  readonly element?: XmlElement;
  readonly patterns: Sourced<MappingPattern>[];
  readonly origin: Origin;
}

const containerServlets = new Map([
  ['default', 'org.apache.catalina.servlets.DefaultServlet'],
  ['jsp', 'org.apache.jasper.servlet.JspServlet'],
]);

const loadOrder: ValueType<number> = {
  parse: (value) => integer().parse(value || '0'),
  cure: integer().cure,
};

/** Fills the layer, and gives every servlet that a filter may be mapped to. */
export function readServlets(root: XmlElement, context: DialectContext): Map<string, Servlet> {
  const servlets = new Map<string, Servlet>();
  for (const element of root.all('servlet')) {
    const name = element.requiredChild('servlet-name')?.content(text);
    const servlet: Servlet = { element, patterns: [], origin: element.origin };
    if (name) declare(servlets, name.value, servlet, 'servlet', context.problems);
  }
  for (const name of containerServlets.keys()) {
    if (!servlets.has(name)) servlets.set(name, { patterns: [], origin: root.origin });
  }

  readMappings(root, servlets, context.problems);
  for (const [name, servlet] of servlets) addServlet(name, servlet, context);
  return servlets;
}

export function classNameOf({ element }: Servlet): string {
  return element?.child('servlet-class')?.text ?? '';
}

/** Whether it stands for the static files and pages. */
function isContainerServlet(name: string, servlet: Servlet): boolean {
  const className = classNameOf(servlet);
  if (className !== '') return [...containerServlets.values()].includes(className);
  return containerServlets.has(name) && !servlet.element?.child('jsp-file');
}

function readMappings(root: XmlElement, servlets: Map<string, Servlet>, problems: Problems): void {
  const owners = new Map<string, Sourced<string>>();
  for (const mapping of root.all('servlet-mapping')) {
    const name = mapping.requiredChild('servlet-name')?.content(text);
    mapping.requiredChild('url-pattern');
    const patterns = patternsOf(mapping, servletPattern, problems);
    if (!name) continue;
    const servlet = servlets.get(name.value);
    if (!servlet) reportUndeclared('servlet', name, servlets.keys(), problems);

    for (const pattern of patterns) {
      const key = describePattern(pattern.value);
      const owner = owners.get(key);
      if (!owner) {
        owners.set(key, { value: name.value, origin: pattern.origin });
        servlet?.patterns.push(pattern);
      } else if (owner.value !== name.value) {
        const message = `${key} is already mapped to "${owner.value}" at ${placeOf(owner.origin)}.`;
        problems.add('route-conflict', pattern.origin, `${message} Map it to one servlet only.`);
      }
    }
  }
}

function addServlet(name: string, servlet: Servlet, context: DialectContext): void {
  const { layer, problems } = context;
  const { element, patterns, origin } = servlet;
  const details = element ? readDetails(element, problems) : undefined;
  const parameters = details?.parameters ?? new Map<string, Sourced<string>>();
  const mapping = { name, patterns, origin, parameters, roleLinks: new Map(), ...details };

  if (!element || isContainerServlet(name, servlet)) {
    for (const [parameter, setting] of parameters) {
      const message = `"${parameter}" configures a Java container's own servlet. Remove it.`;
      problems.add('needs-jvm', setting.origin, message);
    }
    if (patterns.length > 0) layer.servlets.push({ ...mapping, target: { kind: 'files' } });
    return;
  }

  const order = element.child('load-on-startup')?.content(loadOrder)?.value ?? -1;
  const jspFile = element.child('jsp-file');
  if (jspFile) {
    if (element.child('servlet-class')) {
      const message = `"${name}" has both a <servlet-class> and a <jsp-file>. Remove one.`;
      problems.add('bad-value', origin, message);
    }
    const file = jspFile.content(localPath);
    if (file) layer.servlets.push({ ...mapping, target: { kind: 'view', jspFile: file.value } });
    return;
  }

  const type = readClass(name, element, problems);
  if (!type) return;
  const builtIn = builtInFor('servlets', type.value, context);
  if (builtIn) {
    const active = isDisabled(details?.controls ?? []) ? [] : patterns.map(({ value }) => value);
    builtIn({ name, origin, parameters, patterns: active }, context);
    return;
  }
  layer.servlets.push({ ...mapping, target: { kind: 'class' } });
  layer.components.push({
    kind: 'servlet',
    name,
    type: type.value,
    parameters: plainValues(parameters),
    loadOrder: order < 0 ? undefined : order,
    origin: type.origin,
  });
}

function readClass(
  name: string,
  servlet: XmlElement,
  problems: Problems,
): Sourced<string> | undefined {
  const stated = servlet.child('servlet-class');
  if (stated) return stated.content(text);
  // JAX-RS needs no class, and takes the servlet's name for that of an `Application`.
  const isClassName = /^([a-z]\w*\.)+[A-Z]\w*$/.test(name);
  const ifJaxRs = `If "${name}" is a JAX-RS application, write its resources as @RequestMapping classes instead.`;
  const needsClass = '<servlet> needs a <servlet-class> inside it. Add it.';
  const message = adviceOnJava(name) ?? (isClassName ? `${needsClass} ${ifJaxRs}` : needsClass);
  problems.add('missing-value', servlet.origin, message);
  return undefined;
}

function readDetails(
  servlet: XmlElement,
  problems: Problems,
): Pick<ServletMapping, 'parameters' | 'roleLinks' | 'uploads' | 'controls'> {
  // Every handler may be asynchronous, so the value only has to be well formed.
  servlet.child('async-supported')?.content(boolean);
  for (const runAs of servlet.all('run-as')) {
    reportNeedsJvm(runAs, 'It gives an identity to calls of EJBs. Remove it.', problems);
  }

  const roleLinks = new Map<string, string>();
  for (const reference of servlet.all('security-role-ref')) {
    const role = reference.requiredChild('role-name')?.content(text);
    const link = reference.child('role-link')?.content(text);
    if (role && link) roleLinks.set(role.value, link.value);
  }

  const isEnabled = servlet.child('enabled')?.content(boolean)?.value ?? true;
  const multipart = servlet.child('multipart-config');
  return {
    parameters: readParameters(servlet, 'init-param', problems),
    roleLinks,
    uploads: multipart && readUploads(multipart),
    controls: isEnabled ? [] : [disable(servlet.origin)],
  };
}

function readUploads(multipart: XmlElement): UploadSettings {
  const sizeOf = (name: string): number | undefined => {
    const size = multipart.child(name)?.content(integer())?.value ?? -1;
    return size < 0 ? undefined : size;
  };
  // Uploads go to disk whatever their size, so the value only has to be well formed.
  sizeOf('file-size-threshold');
  const location = multipart.child('location')?.text;
  return {
    maxFileSize: sizeOf('max-file-size'),
    maxRequestSize: sizeOf('max-request-size'),
    folder: location ? resolve(tmpdir(), location) : undefined,
  };
}

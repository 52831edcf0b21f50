import { serve } from '../support/serve.js';

/** The files of an application whose `foyer.xml` holds `xml`. */
export function filesWith(xml, files = {}) {
  return { 'foyer.xml': `<foyer>\n${xml}\n</foyer>`, ...files };
}

export function serveWith(t, xml, { files, ...options } = {}) {
  return serve(t, { files: filesWith(xml, files), ...options });
}

/** The statuses of `times` requests, one after another. */
export async function statusesOf(times, send) {
  const statuses = [];
  for (let turn = 0; turn < times; turn++) statuses.push((await send(turn)).status);
  return statuses;
}

export function warningsIn(logs) {
  return logs.filter(({ level }) => level === 40);
}

export function errorsIn(logs) {
  return logs.filter(({ level }) => level >= 50);
}

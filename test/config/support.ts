import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { problemsOf, serve } from '../support/serve.js';

/** Starts an application whose `foyer.xml` is this text. */
export function serveXml(t, xml, { files, ...options } = {}) {
  return serve(t, { ...options, files: { 'foyer.xml': xml, ...files } });
}

export function problemsOfXml(xml, { files, ...options } = {}) {
  return problemsOf({ ...options, files: { 'foyer.xml': xml, ...files } });
}

/** Asserts that the file has this one problem, and gives it. */
export async function assertProblem(xml, code, message, options) {
  const problems = await problemsOfXml(xml, options);
  const codes = problems.map((problem) => problem.code);
  assert.deepEqual(codes, [code], JSON.stringify(problems));
  assert.match(problems[0].message, message);
  return problems[0];
}

/** The status of a GET for nobody, and then for each of these users. */
export async function statuses(site, path, ...users) {
  const answers = await Promise.all([undefined, ...users].map((user) => site.get(path, { user })));
  return answers.map((answer) => answer.status);
}

export function setEnv(t, values) {
  Object.assign(process.env, values);
  t.after(() => Object.keys(values).forEach((name) => delete process.env[name]));
}

export async function until(condition) {
  const deadline = Date.now() + 20_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `Never came true: ${condition}`);
    await sleep(25);
  }
}

/** Answers with what the configuration gave it. */
export class Echo {
  handleRequest(ctx) {
    return { id: ctx.route.id, route: ctx.route.parameters, top: ctx.application.parameters };
  }
}

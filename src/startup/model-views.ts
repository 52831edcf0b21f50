import { join } from 'node:path';
import type { Model } from '../model/model.js';
import { placeOf } from '../model/origin.js';
import { messageOf, type Problems } from '../model/problems.js';
import { Assets } from '../views/assets.js';
import type { HelperCall } from '../views/catalogue.js';
import type { FormTargets } from '../views/forms/targets.js';
import { compileMessage } from '../views/icu.js';
import type { ModelViewParts } from '../views/model-scope.js';
import type { Project } from './project.js';

/** Prepares the helpers of views with `@model`, and checks the names that views give them. */
export async function prepareModelViews(
  { root, views, resources }: Project,
  model: Model,
  problems: Problems,
): Promise<ModelViewParts> {
  const assets = new Assets(join(root, 'public'), (path) => resources.findFile(path) === 'file');
  const forms = views.uses.forms ? await loadForms(model) : undefined;

  for (const call of views.helperCalls) {
    const { kind, name, origin } = call;
    if (kind === 'message') checkMessage(call, model, problems);
    const mistake = kind === 'form' && forms?.mistakeIn(name);
    if (mistake) {
      problems.add(mistake.isKnown ? 'bad-form' : 'doubtful-name', origin, mistake.message);
    }
    // Only a warning, since a bundler may write the file later.
    if (kind === 'asset' && !assets.prepare(name)) {
      const message = `There is no static file "${name}". Create it in public/, or correct the name.`;
      problems.add('doubtful-name', origin, message);
    }
  }
  return { assetUrl: (path) => assets.urlOf(path), formFor: forms?.formFor.bind(forms) };
}

async function loadForms(model: Model): Promise<FormTargets> {
  const { FormTargets } = await import('../views/forms/targets.js');
  const { describeInputs } = await import('../validation/inputs/describe.js');
  return FormTargets.load(model, describeInputs);
}

/** Other messages are not checked, since `it.messages` takes any text. */
function checkMessage(call: HelperCall, { messages }: Model, problems: Problems): void {
  for (const message of messages.filter(({ id }) => id === call.name)) {
    try {
      compileMessage(message, 'en');
    } catch (error) {
      const use = `${placeOf(call.origin)} gives it to it.t.`;
      problems.add('bad-value', message.origin, `${messageOf(error)} ${use}`);
    }
  }
}

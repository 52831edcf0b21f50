import { filterReading } from '../../config/web-app/built-ins.js';
import type { NamedCall } from '../../model/handlers.js';
import type { Layer } from '../../model/layer.js';
import type { Problems } from '../../model/problems.js';
import type { Extension, LinkedExtension, StartExtension } from '../extension.js';
import { actionsBelow, callsOf, linkDispatchRules, type DispatchRule } from './model.js';
import { readRules } from './read.js';
import { effectOf, factsOf } from './report.js';

export function begin(): Extension {
  const files: { layer: Layer; rules: DispatchRule<NamedCall>[] }[] = [];
  return {
    read(root, { layer, problems }) {
      // The first rule that matches applies, so a later file's rules come first.
      files.unshift({ layer, rules: readRules(root, problems) });
    },
    javaClasses: {
      filters: { 'net.openkoncept.vroom.vrd.VRDFilter': filterReading('/WEB-INF/vrd-config.xml') },
    },
    link(linker) {
      const linked = files.flatMap(({ layer: { within }, rules }) =>
        linkDispatchRules(rules, linker('rule')).map((rule) => ({ within, ...rule })),
      );
      return extensionWith(linked);
    },
  };
}

function extensionWith(rules: readonly DispatchRule[]): LinkedExtension {
  const actions = rules.flatMap(({ action }) => actionsBelow(action));
  return {
    routes: [],
    calls: rules.flatMap(callsOf),
    forwards: actions.flatMap((one) => (one.kind === 'response' && !one.redirect ? one : [])),
    facts: factsOf(rules),
    patterns: rules.map(({ pattern }) => pattern),
    answers: (path) => rules.some(({ pattern }) => pattern.exec(path)),
    effectOn: (visit) => effectOf(rules, visit),
    check: (_model, root, problems) => check(rules, root, problems),
  };
}

async function check(
  rules: readonly DispatchRule[],
  root: string,
  problems: Problems,
): Promise<StartExtension> {
  if (rules.length === 0) return async () => ({});
  const { checkScripts } = await import('./scripts/check.js');
  const scriptSet = await checkScripts(rules, root, problems);
  return async (runtime) => {
    const { Scripts } = await import('./scripts/scripts.js');
    const { compileDispatchRules } = await import('./step.js');
    const scripts = runtime.keep(Scripts);
    await scripts.start(scriptSet);
    return { stepFor: compileDispatchRules(rules, scripts, scriptSet) };
  };
}

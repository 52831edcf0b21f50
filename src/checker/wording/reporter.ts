import type { Origin } from '../../model/origin.js';
import type { Problems } from '../../model/problems.js';
import { templateCalled, type Application } from '../application.js';
import type { Diagnostic } from '../compiler.js';
import { hasModelType } from '../generating/declarations.js';
import type { GeneratedText } from '../generating/generated-text.js';
import { impossibleView, type ViewCode } from '../generating/view-code.js';
import { callsIn, literalOf, type CallInCode } from '../reading/calls.js';
import { withoutComments } from '../reading/tags.js';
import { isUse, type ParsedTemplate } from '../reading/templates.js';
import { nameOf, TextFile } from '../reading/text-file.js';
import { formsShownBy } from '../unaided.js';
import { isMisfit, wordModel, wordParameters, wordRefusal, type Located } from './calls.js';
import { namesInRefusal } from './compiler-text.js';
import { listOf, type Finding } from './sentences.js';
import { wordModelType, wordTemplateCode } from './template-code.js';

/** Takes each of the compiler's diagnostics back to the template or the handler that caused it. */
export class Reporter {
  readonly #files = new Map<string, TextFile>();

  constructor(
    private readonly application: Application,
    private readonly declarations: GeneratedText,
    private readonly code: ViewCode,
    private readonly problems: Problems,
  ) {}

  /** Gives the reason, if the compiler stopped before it came to types. */
  report(diagnostics: readonly Diagnostic[]): string | undefined {
    const isProof = (one: Diagnostic): boolean =>
      namesInRefusal(one, 'NoSuchView')?.[0] === impossibleView;
    if (!diagnostics.some(isProof)) return this.#explainStop(diagnostics);

    for (const diagnostic of diagnostics) {
      if (diagnostic.file === undefined) continue;
      const { file, offset } = this.#find(diagnostic.file, diagnostic);
      if (diagnostic.file === this.declarations.path) this.#inModel(diagnostic, offset);
      else if (diagnostic.file === this.code.out.path) this.#inView(diagnostic, offset);
      else this.#inSource(diagnostic, file, offset);
    }
    return undefined;
  }

  /** A mistake of syntax or in the options does that. All after the first may be its echo. */
  #explainStop(diagnostics: readonly Diagnostic[]): string {
    const reason = 'TypeScript stopped at a problem below';
    const [first] = diagnostics;
    const generated = [this.declarations, this.code.out].find(({ path }) => path === first?.file);
    const found = first?.file === undefined ? undefined : this.#find(first.file, first);
    const place = found && generated?.placeOf(found.offset);
    if (first && found && place && generated === this.declarations) {
      this.#inModel(first, found.offset);
      return reason;
    }
    const isOwn = !found || found.file.name.startsWith('.foyer-check-');
    const inSource = isOwn ? { file: 'tsconfig.json' } : found.file.originOf(found.offset);
    const cause = first?.lines[0] ?? "It does not see Foyer's types. Is Foyer installed twice?";
    const message = `TypeScript cannot check the views until this is corrected: ${cause}`;
    this.problems.add(
      'view-type',
      place?.template.file.originOf(place.offset) ?? inSource,
      message,
    );
    return reason;
  }

  #find(path: string, { line, column }: Diagnostic): { file: TextFile; offset: number } {
    const file = this.#files.get(path) ?? TextFile.read(path, nameOf(path));
    this.#files.set(path, file);
    return { file, offset: file.offsetOf(line, column) };
  }

  #inModel(diagnostic: Diagnostic, at: number): void {
    const place = this.declarations.placeOf(at);
    if (!place) return;
    const { template, offset } = place;
    this.#add(wordModelType(diagnostic, template, offset), template.file.originOf(offset));
  }

  #inView(diagnostic: Diagnostic, at: number): void {
    const { application, code } = this;
    const unaided = code.unaided.find(({ start, end }) => start <= at && at < end);
    if (unaided) return this.#withoutModel(diagnostic, unaided.template);
    const place = code.out.placeOf(at);
    // Foyer's own code only repeats a view's mistakes.
    if (!place) return;

    const { template, offset } = place;
    const call = callAround(template.calls, offset);
    const located = { diagnostic, code: template.code, offset, call };
    const target = call && application.templates.resolve(literalOf(call.args[0]), template);
    const ofCall = this.#wordCall(located, call !== undefined && isUse(call), target);
    const isTyped = hasModelType(template);
    const finding = ofCall ?? (isTyped && wordTemplateCode(located, template, application.names));
    if (finding) this.#add(finding, template.file.originOf(offset));
  }

  /** The source's other errors are for `tsc` to report. */
  #inSource(diagnostic: Diagnostic, file: TextFile, offset: number): void {
    const code = withoutComments(file.text);
    const call = callAround(callsIn(code), offset);
    const viewName = /\bview\s+as\s+([\w$]+)/.exec(code)?.[1] ?? 'view';
    const target = templateCalled(literalOf(call?.args[0]), this.application);
    const isView = call?.name === viewName && call.owner !== 'this';
    const finding = this.#wordCall({ diagnostic, code, offset, call }, isView, target);
    if (finding) this.#add(finding, file.originOf(offset));
  }

  #wordCall(
    located: Located,
    isView: boolean,
    target: ParsedTemplate | undefined,
  ): Finding | undefined {
    const { diagnostic, call, code, offset } = located;
    if (!isMisfit(diagnostic)) return undefined;
    const refusal = wordRefusal(located, this.application, target);
    if (refusal || !call) return refusal;

    const index = call.args.findIndex(({ start, end }) => start <= offset && offset < end);
    if (isView && index === 1) return wordModel(located, target);
    const before = code.slice(call.args[1]?.start, offset + 'params'.length);
    const isParams = call.name === 'formFor' && /\bparams(\s*:\s*\{[^}]*)?$/.test(before);
    return index > 0 && (call.name === 'urlFor' || isParams) ? wordParameters(located) : undefined;
  }

  #withoutModel(diagnostic: Diagnostic, template: ParsedTemplate): void {
    const missing = namesInRefusal(diagnostic, 'NeedsModel');
    if (!missing) return;
    const need = `its @model needs ${listOf(missing.sort())}`;
    const forms = formsShownBy(template, this.application);
    for (const { origin } of forms) {
      const message = `@Validate shows the view "${template.name}" with no model, but ${need}. Write show: 'method' in place of view, naming the method that shows the form.`;
      const { file, line, column } = origin;
      this.problems.add(
        'wrong-model',
        file ? { file: nameOf(file), line, column } : origin,
        message,
      );
    }
    if (forms.length > 0) return;
    const kind = template.name.startsWith('pages/') ? 'A page' : 'An error view';
    const message = `${kind} is shown with no model, but ${need}. Mark that optional with "?", or declare it in State if a filter supplies it.`;
    this.problems.add(
      'doubtful-view',
      template.file.originOf(template.model?.offset ?? 0),
      message,
    );
  }

  #add({ code, message }: Finding, origin: Origin): void {
    this.problems.add(code, origin, message);
  }
}

function callAround(calls: readonly CallInCode[], offset: number): CallInCode | undefined {
  return calls.find(({ args }) => args.some(({ start, end }) => start <= offset && offset < end));
}

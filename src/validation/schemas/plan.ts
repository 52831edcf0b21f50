import type { UploadedFile } from '../../binding/upload.js';
import { after } from '../../http/eventually.js';
import type { RequestContext } from '../../http/exchange.js';
import type { SchemaIssue, StandardSchema } from '../../model/handlers.js';
import type { Findings } from '../findings.js';
import { formsIn, takesUploads, type Shape } from '../form.js';
import { mayComeAsJson } from '../json-parts.js';
import type { FormPlan } from '../plan.js';
import { dataOf, sourceOf } from '../source.js';
import { describeSchema } from './describe.js';
import { convertsJson, filesFor, SchemaInput } from './input.js';
import { ListCounter, validateUntilMistake } from './long-lists.js';

function pathOf({ path = [] }: SchemaIssue): string {
  // Some libraries give a subclass of Array, whose `map` makes no plain array.
  const keys = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
  return keys.join('.') || 'body';
}

/** Whether zod's or valibot's schema ends in a function, which alone decides the output's keys. */
function reshapes(schema: object): boolean {
  const { type, pipe } = schema as { type?: unknown; pipe?: unknown };
  return Array.isArray(pipe) ? pipe.some(({ kind }) => kind === 'transformation') : type === 'pipe';
}

export function planSchema(schema: StandardSchema, name: string): FormPlan {
  const form = describeSchema(schema, name);
  const element: Shape = { kind: 'object', form };
  const listShape: Shape = { kind: 'array', element };
  const hasUploads = takesUploads(form);
  const readsFileParts = hasUploads || form.fields.some(mayComeAsJson);
  const keepsFields = !reshapes(schema);
  const takesJsonAsItIs = !formsIn(form).some(convertsJson);

  function check(ctx: RequestContext, findings: Findings, files?: Map<unknown, File>): unknown {
    const source = sourceOf(ctx);
    const input = new SchemaInput(source, files);
    const data = dataOf(ctx, form, readsFileParts);
    const shape = form.isList && !source.isText ? listShape : element;
    const given = takesJsonAsItIs && !source.isText ? data : input.convert(shape, data);
    const lists = new ListCounter(findings);
    lists.checkSize(given, form.jsonSchema?.maxItems, 'body');
    lists.visit(shape, given);
    if (findings.errors) return undefined;
    const answer = lists.isHuge
      ? validateUntilMistake(schema, given)
      : schema['~standard'].validate(given);
    return after(answer, (result) => {
      if (!result.issues) {
        const output = input.restore(result.value);
        return keepsFields ? input.keepEmptied(form, data, output) : output;
      }
      for (const issue of result.issues) findings.add(pathOf(issue), issue.message);
      if (result.issues.length === 0) findings.add('body', 'body is not valid');
      return undefined;
    });
  }

  async function checkWithFiles(ctx: RequestContext, findings: Findings): Promise<unknown> {
    const uploads = Object.values(ctx.exchange.body?.uploads ?? {}).flat() as UploadedFile[];
    return check(ctx, findings, await filesFor(uploads));
  }

  return { form, run: hasUploads ? checkWithFiles : check };
}

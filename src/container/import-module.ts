/** Vitest compiles this file from its source, and so turns this `import()` into one of its own. */
export function importModule(file: string): Promise<Record<string, unknown>> {
  return import(/* @vite-ignore */ file);
}

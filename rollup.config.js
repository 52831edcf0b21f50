// Node takes about half a millisecond to load each ES module. So the modules that every
// application loads are joined into one file. Each module of src/ still has its file in dist/.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, resolve, sep } from 'node:path';

const compiled = resolve('dist/.tsc');
const mainModule = resolve(compiled, 'index.js');

/** The output for the sources with this ending. tsc leaves that of a deleted source behind. */
function outputsOf(sourceEnding, ending) {
  return readdirSync('src', { recursive: true })
    .filter((file) => file.endsWith(sourceEnding))
    .map((file) => file.slice(0, -sourceEnding.length).replaceAll(sep, '/'))
    .map((name) => [name, resolve(compiled, name + ending)])
    .filter(([, file]) => existsSync(file));
}

const outputOfTsc = {
  name: 'output of tsc',
  load: (file) => ({ code: readFileSync(file, 'utf8'), map: readFileSync(`${file}.map`, 'utf8') }),
  generateBundle() {
    for (const [name, file] of outputsOf('.cts', '.cjs')) {
      const source = readFileSync(file, 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, '');
      this.emitFile({ type: 'asset', fileName: `${name}.cjs`, source });
    }
  },
};

export default {
  input: Object.fromEntries(outputsOf('.ts', '.js')),
  external: (id) => id.endsWith('.cjs') || !(id.startsWith('.') || isAbsolute(id)),
  makeAbsoluteExternalsRelative: true,
  treeshake: false,
  preserveEntrySignatures: 'strict',
  plugins: [outputOfTsc],
  onwarn(warning) {
    // A module that has only types is empty.
    if (warning.code !== 'EMPTY_BUNDLE') throw new Error(warning.message);
  },
  output: {
    dir: 'dist',
    chunkFileNames: '[name].js',
    sourcemap: true,
    sourcemapExcludeSources: true,
    minifyInternalExports: false,
    hoistTransitiveImports: false,
    // It lies as deep as the modules in it, which find the package's files by `import.meta.url`.
    manualChunks: (id) => (id === mainModule ? 'core/index' : undefined),
  },
};

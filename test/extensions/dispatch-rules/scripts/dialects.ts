const indented = (body) => body.replace(/^ */gm, '    ');

/** For each language: how to wrap statements into a script, and those that differ between them. */
export const dialects = {
  JavaScript: {
    dispatcher: 'javascript.JavaScript',
    extension: '.js',
    programs: [],
    script: (body) =>
      `var visits = (typeof visits === 'number' ? visits : 0) + 1;
async function vrd_main() {\n    const req = vrd_hreq, res = vrd_hres;\n${indented(body)}\n}\n`,
    statements: {
      absent: `if (req.getParameter('constructor') === null && req.getHeader('x') === null) res.writer.print('absent')`,
      count: `globalThis.n = (globalThis.n ?? 0) + 1; res.writer.print(visits + ' ' + n)`,
      noisy: `console.log('{"from the script"'); console.error('too')
        require('node:child_process').execSync('cat; echo from a child', { stdio: 'inherit' })
        res.writer.print('answer')`,
      throws: `await new Promise(() => setTimeout(() => { throw new Error('on purpose') }))`,
      exits: 'process.exit(3)',
      pid: 'res.writer.print(process.pid)',
      hangs: `console.log('spinning'); for (;;);`,
    },
  },
  Python: {
    dispatcher: 'jython.Jython',
    extension: '.py',
    programs: ['python3'],
    script: (body) =>
      `import os, sys\nvisits = globals().get('visits', 0) + 1
def vrd_main():\n    req, res = vrd_hreq, vrd_hres\n${indented(body)}\n`,
    statements: {
      absent: `if req.getParameter('x') is None and req.getHeader('x') is None: res.writer.print('absent')`,
      count: `global n; n = globals().get('n', 0) + 1; res.writer.print(f'{visits} {n}')`,
      noisy: `print('{"from the script"'); print('too', file=sys.stderr)
        os.system('cat; echo from a child'); res.writer.print('answer')`,
      throws: `raise ValueError('on purpose')`,
      exits: 'os._exit(3)',
      pid: 'res.writer.print(os.getpid())',
      hangs: `print('spinning')\nwhile True: pass`,
    },
  },
  Ruby: {
    dispatcher: 'jruby.JRuby',
    extension: '.rb',
    programs: ['ruby'],
    script: (body) =>
      `VISITS = (defined?(VISITS) ? VISITS : 0) + (@visits = (@visits || 0) + 1)
def vrd_main\n    req, res = $bsf.lookupBean('vrd_hreq'), $bsf.lookupBean('vrd_hres')\n${indented(body)}\nend\n`,
    statements: {
      absent: `res.writer.print('absent') if req.getParameter('x').nil? && req.getHeader('x').nil?`,
      count: '$n = ($n || 0) + 1; res.writer.print("#{VISITS} #{$n}")',
      noisy: `puts '{"from the script"'; warn 'too'
        system('cat; echo from a child'); res.writer.print('answer')`,
      throws: `raise 'on purpose'`,
      exits: 'exit!(3)',
      pid: 'res.writer.print(Process.pid)',
      hangs: `puts 'spinning'; loop {}`,
    },
  },
  Groovy: {
    dispatcher: 'groovy.Groovy',
    extension: '.groovy',
    programs: ['groovy', 'java'],
    script: (body) =>
      `class Helper {}\nvisits = (binding.variables.visits ?: 0) + 1
def vrd_main() {\n    def req = vrd_hreq, res = vrd_hres\n${indented(body)}\n}\n`,
    statements: {
      absent: `if (req.getParameter('x') == null && req.getHeader('x') == null) res.writer.print('absent')`,
      count: 'n = (binding.variables.n ?: 0) + 1; res.writer.print("$visits $n")',
      noisy: `println '{"from the script"'; System.err.println 'too'
        new ProcessBuilder('sh', '-c', 'cat; echo from a child').inheritIO().start().waitFor()
        res.writer.print('answer')`,
      throws: `throw new IllegalStateException('on purpose')`,
      exits: 'System.exit(3)',
      pid: `res.writer.print(ProcessHandle.getMethod('current').invoke(null).pid())`,
      hangs: `println 'spinning'; while (true) {}`,
    },
  },
};

export function scriptRule({ dispatcher, extension }, results = '') {
  return `<request pattern=".*\\${extension}">
    <invocation method-name="net.openkoncept.vroom.vrd.${dispatcher}RequestDispatcher.dispatch">${results}</invocation>
  </request>`;
}

/** The files of an application with these of the dialect's scripts in its root. */
export function filesWith(dialect, ...names) {
  const scripts = names.map((name) => [
    name + dialect.extension,
    dialect.script(dialect.statements[name]),
  ]);
  return {
    'WEB-INF/vrd-config.xml': `<vrd-config>${scriptRule(dialect)}</vrd-config>`,
    ...Object.fromEntries(scripts),
  };
}

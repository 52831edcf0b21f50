/** Every mistake that start-up can report. An error stops the start; a warning is logged. */
export const catalogue = {
  // Options and the environment
  'bad-option': 'error',
  'port-unavailable': 'error',
  'workers-need-shared-sessions': 'error',
  'upload-folder-unwritable': 'error',
  'missing-package': 'error',
  'cookie-dropped': 'warning',

  // Scanning and services
  'scan-failed': 'error',
  'imports-entry': 'error',
  'circular-import': 'error',
  'loaded-twice': 'error',
  'metadata-off': 'error',
  'missing-decorator': 'error',
  'missing-dependency': 'error',
  'circular-dependency': 'error',
  'scope-mismatch': 'error',
  'unknown-setting': 'error',
  'init-failed': 'error',
  'needs-restart': 'error',

  // Handlers
  'missing-mapping': 'error',
  'misplaced-decorator': 'error',
  'bad-path': 'error',
  'bad-method': 'error',
  'route-conflict': 'error',
  'duplicate-id': 'error',
  'unknown-path-parameter': 'error',
  'ambiguous-parameter': 'error',
  'untyped-parameter': 'error',
  'unvalidated-body': 'error',
  'form-needs-method': 'error',
  'bad-form': 'error',
  'bad-catch': 'error',
  'unguarded-route': 'error',
  'doubtful-form': 'warning',
  'doubtful-parameter': 'warning',

  // Names
  'unknown-class': 'error',
  'ambiguous-class': 'error',
  'unknown-method': 'error',
  'unknown-route': 'error',
  'unknown-role': 'error',
  'unknown-view': 'error',
  'unknown-forward': 'error',
  'unknown-reference': 'error',
  'unknown-validator': 'error',
  'bad-validator-arguments': 'error',
  'circular-url': 'error',
  'bad-view': 'error',
  'doubtful-name': 'warning',

  // Views, which only `foyer check` reports
  'bad-model': 'error',
  'wrong-model': 'error',
  'view-type': 'error',
  'missing-parameter': 'error',
  'unknown-message': 'error',
  'unknown-field': 'error',
  'doubtful-view': 'warning',
  'needs-model': 'warning',
  'unsafe-output': 'warning',

  // Configuration files
  'unreadable-file': 'error',
  'bad-encoding': 'error',
  'bad-xml': 'error',
  'file-limit': 'error',
  'unknown-dialect': 'error',
  'unknown-element': 'error',
  'unknown-attribute': 'error',
  'missing-value': 'error',
  'bad-value': 'error',
  'unset-variable': 'error',
  'bad-regex': 'error',
  'slow-regex': 'warning',
  'no-effect': 'warning',
  'login-unavailable': 'warning',

  // Deployment descriptors
  'unsupported-login': 'error',
  'login-needs-users': 'warning',
  'needs-jvm': 'warning',
  'uncovered-methods': 'warning',
  'weaker-constraint': 'warning',
  'not-distributable': 'warning',

  // Scripts and pages
  'missing-interpreter': 'error',
  'bad-script': 'error',
} as const;

export type ProblemCode = keyof typeof catalogue;

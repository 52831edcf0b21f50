import type { ControlDefinition } from './definition.js';
import { denied } from './denied.js';
import { disabled } from './disabled.js';
import { filter } from './filter.js';
import { header } from './header.js';
import { https } from './https.js';
import { limits } from './limits.js';
import { policy } from './policy.js';
import { publicMark } from './public.js';
import { rateLimit } from './rate-limit.js';
import { roles } from './roles.js';
import { timeout } from './timeout.js';
import { unavailable } from './unavailable.js';

/** Every kind of control. Each control's stage, and not this order, says when it runs. */
export const controlDefinitions: readonly ControlDefinition[] = [
  roles,
  https,
  disabled,
  denied,
  policy,
  publicMark,
  rateLimit,
  unavailable,
  timeout,
  limits,
  header,
  filter,
];

import type { ControlDefinition } from './definition.js';
import { denied } from './denied.js';
import { disabled } from './disabled.js';
import { https } from './https.js';
import { roles } from './roles.js';

/** Every kind of control. Each control's stage, and not this order, says when it runs. */
export const controlDefinitions: readonly ControlDefinition[] = [roles, https, disabled, denied];

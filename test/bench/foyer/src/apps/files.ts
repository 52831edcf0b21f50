import { dirname } from 'node:path';
import { variant } from '../../../workload.js';

export const options = { root: dirname(variant().publicFolder) };

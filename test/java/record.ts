import { recordTable } from './tables.js';

for (const kind of ['regex', 'dates', 'numbers']) recordTable(kind);

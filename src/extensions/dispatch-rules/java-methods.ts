import { printAsJava } from './java-date.js';

export type JavaMethod = (now: Date) => string | number;

/** The methods of Java's own classes that tell the time, which a rule may invoke. */
export const javaMethods = new Map<string, JavaMethod>([
  ['java.util.Date.toString', printAsJava],
  ['java.util.Date.getDay', (now) => now.getDay()],
  ['java.util.Date.getDate', (now) => now.getDate()],
  ['java.util.Date.getMonth', (now) => now.getMonth()],
  ['java.util.Date.getYear', (now) => now.getFullYear() - 1900],
  ['java.util.Date.getHours', (now) => now.getHours()],
  ['java.util.Date.getMinutes', (now) => now.getMinutes()],
  ['java.util.Date.getSeconds', (now) => now.getSeconds()],
  ['java.util.Date.getTime', (now) => now.getTime()],
  ['java.lang.System.currentTimeMillis', (now) => now.getTime()],
]);

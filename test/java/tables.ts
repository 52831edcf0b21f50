// A table has a line of inputs, then for each pattern a line with Java's answer to every input.
// After adding to one, record it again: npm run build:tests && node build/java/record.js
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/folders.js';

const fileOf = (name) => join(repository, 'test', 'java', name);

/** Java's answers to `[pattern, input]` pairs: 1, 0, or E for a bad pattern. */
export function askJava(kind, pairs) {
  const encode = (text) => Buffer.from(text).toString('base64');
  const input = pairs.map((pair) => [kind, ...pair].map(encode).join(',')).join('\n');
  const options = { input, encoding: 'utf8', maxBuffer: Infinity } as const;
  return execFileSync('java', [fileOf('Answers.java')], options);
}

export function readTable(kind) {
  const lines = readFileSync(fileOf(`${kind}.jsonl`), 'utf8')
    .trim()
    .split('\n');
  const [inputs, ...rows] = lines.map((line) => JSON.parse(line));
  const accepted = (hex) => (_, index) => (BigInt(`0x${hex}`) >> BigInt(index)) & 1n;
  return {
    inputs,
    rows: rows.map(([pattern, answers = 'invalid']) => ({
      pattern,
      accepted: answers === 'invalid' ? undefined : inputs.filter(accepted(answers)),
    })),
  };
}

/** The answers are kept as the bits of a hexadecimal number, the first input's lowest. */
export function recordTable(kind) {
  const { inputs, rows } = readTable(kind);
  const pairs = rows.flatMap(({ pattern }) => inputs.map((input) => [pattern, input]));
  const answers = [...askJava(kind, pairs)];
  const recorded = rows.map(({ pattern }) => {
    const bits = answers.splice(0, inputs.length).reverse().join('');
    return [pattern, bits.includes('E') ? 'invalid' : BigInt(`0b${bits}`).toString(16)];
  });
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const lines = [inputs, ...recorded].map((line) =>
    JSON.stringify(line).replace(/[^ -~]/g, escape),
  );
  writeFileSync(fileOf(`${kind}.jsonl`), `${lines.join('\n')}\n`);
}

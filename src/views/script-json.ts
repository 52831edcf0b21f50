import { jsonOf } from '../http/json.js';

/** With these escaped, no value can end a script or a comment, or an attribute in single quotes. */
const unsafe = /[<>&'\u2028\u2029]/g;

/** JSON that is safe inside `<script>`. */
export function scriptJson(value: unknown): string {
  const json = jsonOf(value) ?? 'null';
  return json.replace(unsafe, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

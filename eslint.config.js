import js from '@eslint/js';
import { FlatCompat } from '@eslint/eslintrc';

export default new FlatCompat({ recommendedConfig: js.configs.recommended }).extends(
  './.eslintrc.json',
);

'use strict';

const js = require('@eslint/js');

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022, sourceType: 'commonjs' },
    rules: {
      curly: 'error',
      eqeqeq: 'error',
      'max-len': ['error', 100],
      'no-shadow': 'error',
      'no-undef': 'off', // tsc knows Node's globals, and checks this.
      'no-var': 'error',
      'prefer-const': 'error',
      strict: 'error',
    },
  },
];

import js from '@eslint/js';

export default [
  js.configs.recommended,
  {
    languageOptions: {sourceType: 'script'},
    rules: {
      // The scripts share one scope, in which tsc finds the undefined names.
      'no-undef': 'off',
      'no-unused-vars': ['error', {vars: 'local'}],
      'eqeqeq': 'error',
      'no-eval': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      // Names and values are text, never markup.
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'html'].map((property) => ({property})),
      ],
    },
  },
];

import js from '@eslint/js'
import {defineConfig, globalIgnores} from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

export default defineConfig(
  globalIgnores(['**/dist/', '**/generated/', 'coverage/', 'demo/', 'proposals/', 'reports/', 'approved/']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: {globals: globals.node},
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', {ignoreRestSiblings: true, argsIgnorePattern: '^_'}],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}', 'plugins/*/src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {parserOptions: {projectService: true, tsconfigRootDir: import.meta.dirname}},
    rules: {'@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}]},
  },
  {
    files: ['src/core/**', 'src/kit/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'process', 'performance', 'crypto', 'fetch', 'setTimeout'],
      'no-restricted-properties': ['error', {object: 'Math', property: 'random'}],
    },
  },
)

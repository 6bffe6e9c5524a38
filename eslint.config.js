import js from '@eslint/js'
import prettier from 'eslint-config-prettier'
import vue from 'eslint-plugin-vue'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

/** The layers of src-main, highest first. A layer imports only from those after it. */
const layers = [['hosts'], ['workbench'], ['jobs'], ['store', 'report', 'export'], ['import'], ['engine']]

const electron = { regex: '^electron$', message: 'Only hosts/electron imports Electron.' }
const system = { regex: '^(node:|better-sqlite3$|ws$)', message: 'This layer uses no files, sockets or database.' }
const main = { regex: '(^@main/|/src-main/)', message: 'Reach the main process through the API alone.' }
const renderer = { regex: '/src-renderer/', message: 'Nothing imports the renderer.' }
const forbid = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } })

const layerRules = layers.flatMap((names, depth) => {
  const above = layers.slice(0, depth).flat().join('|')
  const upward = { regex: `^(@main/|(\\.\\./)+)(${above})/`, message: 'Imports point one way: docs/architecture.md.' }
  return names.map((name) =>
    forbid(
      [`src-main/${name}/**`],
      [electron, renderer, ...(above ? [upward] : []), ...(name === 'engine' ? [system] : [])],
    ),
  )
})

export default defineConfig(
  { ignores: ['out', 'dist'] },
  js.configs.recommended,
  ts.configs.strict,
  vue.configs['flat/recommended'],
  prettier,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src-renderer/**', 'test/e2e/**', 'test/studies/*/window.test.ts'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: ts.parser } },
    rules: { 'vue/no-v-html': 'error', 'vue/require-default-prop': 'off' },
  },
  { rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] } },
  {
    files: ['src-*/**/*.{ts,vue}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  ...layerRules,
  forbid(['src-main/hosts/electron/**'], [renderer]),
  forbid(['src-shared/**'], [electron, system, main, renderer]),
  forbid(['src-renderer/**'], [electron, system, main]),
)

import js from '@eslint/js'
import prettier from 'eslint-config-prettier'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import { importX } from 'eslint-plugin-import-x'
import vue from 'eslint-plugin-vue'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

/** The layers of src-main, highest first. A layer imports only from those after it. */
const layers = [['hosts'], ['workbench'], ['jobs'], ['store', 'report', 'export'], ['import'], ['files'], ['engine']]

/** The folders of src-main/engine, highest first. A folder imports only from those after it. */
const engineLayers = [
  'studies',
  'load-test',
  'server',
  'workload',
  'fitting',
  'queues',
  'simulation',
  'models',
  'statistics',
  'linalg',
  'kernels',
]

const electron = { regex: '^electron$', message: 'Only hosts/electron imports Electron.' }
const system = { regex: '^(node:|better-sqlite3$|ws$)', message: 'This layer uses no files, sockets or database.' }
const main = { regex: '(^@main/|/src-main/)', message: 'Reach the main process through the API alone.' }
const renderer = { regex: '/src-renderer/', message: 'Nothing imports the renderer.' }
const numberInput = {
  regex: '^naive-ui$',
  importNames: ['NInputNumber'],
  message: 'It clamps and rounds in silence; use QuantityField.',
}
const forbid = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } })

/** Matches an import, relative or by alias, from any of the folders `names` that lie in src-main/`parent`. */
const upward = (names, parent = '') => ({
  regex: `^(@main/${parent}|(\\.\\./)+(${parent})?)(${names.join('|')})/`,
  message: 'Imports point one way: docs/architecture.md.',
})

function patternsOf(layer) {
  const above = layers
    .slice(
      0,
      layers.findIndex((names) => names.includes(layer)),
    )
    .flat()
  return [electron, renderer, ...(above.length > 0 ? [upward(above)] : []), ...(layer === 'engine' ? [system] : [])]
}

const layerRules = layers.flat().map((name) => forbid([`src-main/${name}/**`], patternsOf(name)))

const engineRules = engineLayers
  .slice(1)
  .map((name, depth) =>
    forbid(
      [`src-main/engine/${name}/**`],
      [...patternsOf('engine'), upward(engineLayers.slice(0, depth + 1), 'engine/')],
    ),
  )

/** No file imports itself through others, even for types alone. */
const noCircles = {
  files: ['src-*/**/*.{ts,vue}'],
  plugins: { 'import-x': importX },
  // The rule parses an imported .vue file with the options of the file that imports it.
  languageOptions: { parserOptions: { parser: ts.parser } },
  settings: {
    'import-x/extensions': ['.ts', '.vue'],
    'import-x/parsers': { '@typescript-eslint/parser': ['.ts'], 'vue-eslint-parser': ['.vue'] },
    'import-x/resolver-next': [createTypeScriptImportResolver({ project: `${import.meta.dirname}/tsconfig.json` })],
  },
  rules: { 'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }] },
}

export default defineConfig(
  { ignores: ['out', 'dist'] },
  js.configs.recommended,
  ts.configs.strict,
  vue.configs['flat/recommended'],
  prettier,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src-renderer/**', 'test/e2e/**', 'test/electron/**', 'test/studies/*/window.test.ts'],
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
  noCircles,
  ...layerRules,
  ...engineRules,
  forbid(['src-main/hosts/electron/**'], [renderer]),
  forbid(['src-shared/**'], [electron, system, main, renderer]),
  forbid(['src-renderer/**'], [electron, system, main, numberInput]),
)

import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { defineConfig } from 'vitest/config'

const at = (path: string): string => resolve(import.meta.dirname, path)

export default defineConfig({
  resolve: { alias: { '@shared': at('src-shared'), '@main': at('src-main') } },
  test: {
    include: ['test/**/*.test.ts'],
    env: {
      // Keeps what the tests write out of the user's own home folder.
      CAUDAL_HOME: at('node_modules/.cache/caudal-home'),
      // The tests start thousands of commands and engines, which would each compile the same code.
      NODE_COMPILE_CACHE: at('node_modules/.cache/caudal-compiled'),
    },
    exclude: ['test/electron/**'],
    globalSetup: ['test/support/announce-skips.ts'],
    // Vitest would leave one core unused, which on a small machine is half of them.
    maxWorkers: Math.min(availableParallelism(), 6),
    // Only a guard against hangs: no test measures speed.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
})

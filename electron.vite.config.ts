import { resolve } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'electron-vite'

const at = (path: string): string => resolve(import.meta.dirname, path)
const alias = { '@shared': at('src-shared'), '@main': at('src-main') }

export default defineConfig({
  main: {
    resolve: { alias },
    build: {
      // Bundled, these load in a fraction of the time that their many files take, in every engine process.
      externalizeDeps: { exclude: ['zod', 'ml-matrix', 'commander', 'birpc', 'simple-statistics'] },
      rolldownOptions: {
        input: {
          shell: at('src-main/hosts/electron/shell.ts'),
          engine: at('src-main/jobs/engine-process.ts'),
          'sweep-thread': at('src-main/jobs/sweep-thread.ts'),
          'import-thread': at('src-main/jobs/import-thread.ts'),
          'store-thread': at('src-main/store/store-thread.ts'),
          cli: at('src-main/hosts/cli/entry.ts'),
        },
        // One flat folder: code finds the engine and the renderer relative to its own file.
        output: { chunkFileNames: '[name]-[hash].js' },
      },
    },
  },
  preload: {
    resolve: { alias },
    build: {
      externalizeDeps: false,
      rolldownOptions: {
        input: { preload: at('src-main/hosts/electron/preload.ts') },
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    root: at('src-renderer'),
    resolve: { alias },
    plugins: [vue()],
    build: { minify: true, chunkSizeWarningLimit: 3000, rolldownOptions: { input: at('src-renderer/index.html') } },
  },
})

import { defineConfig } from 'vitest/config'
import base from '../../vitest.config.ts'

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/electron/*.test.ts'],
    exclude: [],
    globalSetup: ['test/electron/setup.ts'],
    maxWorkers: 2,
  },
})

import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { kinds } from '@shared/studies'
import { root } from './support/environment'

const pages = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)
const read = (page) => readFileSync(join(root, page), 'utf8')

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  )

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split('#')
  const target = path ? join(dirname(page), path) : page
  return existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor))
}

describe('the manual', () => {
  it.each(['README.md', ...pages])('has no broken link in %s', (page) => {
    const links = [...read(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link)
    expect(links.filter((link) => !leadsSomewhere(page, link))).toEqual([])
  })

  it('has a page for each study, linked from the README', () => {
    for (const { study } of Object.values(kinds)) expect(read('README.md')).toContain(`(docs/${study}.md)`)
  })
})

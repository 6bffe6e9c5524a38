/** Reads a source into the builder: a single file, or those files of a folder or an archive that are the log. */
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { counted } from '@shared/wording'
import type { Builder } from './builder'
import type { Source } from './bytes'
import { plainFilesOf } from './containers/unpack'
import { cutShortAtStart, readSource } from './read-source'
import { examine, survey } from './which-files'

const maxNamed = 5

function listed(names: string[]): string {
  const shown = names.slice(0, maxNamed).map((name) => `"${name}"`)
  return `${shown.join(', ')}${names.length > maxNamed ? ` and ${formatCount(names.length - maxNamed)} more` : ''}`
}

/** The names of a folder's or an archive's files, by what became of them. */
class Outcome {
  readonly read: string[] = []
  readonly otherLogs: string[] = []
  readonly unread: { name: string; size: number; refusal: Refusal | null }[] = []
  /** The archive that breaks off, if one does. */
  damaged: string | null = null

  /** Warns of what was left out, or refuses a source that gave nothing. */
  report(source: string, builder: Builder): void {
    const { read, otherLogs, unread, damaged } = this
    if (read.length === 0) {
      if (damaged) throw cutShortAtStart(damaged)
      const largest = unread.toSorted((a, b) => b.size - a.size).at(0)
      throw largest?.refusal ?? new Refusal(`"${source}" holds no log; give a folder or an archive that has one in it.`)
    }
    if (read.length > 1) builder.assume(`"${source}" gave ${counted(read.length, 'file')}: ${listed(read)}.`)
    if (damaged) builder.warn(`"${damaged}" is cut short or damaged; any files after the damage are missing.`)
    if (otherLogs.length > 0) {
      builder.warn(
        `Left out of "${source}", as in another format than "${read[0]}": ${listed(otherLogs)}; to study those, give them alone, or name their format with --input-format.`,
      )
    }
    const isCut = ({ name, refusal }: (typeof unread)[number]): boolean =>
      refusal?.message === cutShortAtStart(name).message
    for (const [files, why] of [
      [unread.filter(isCut), 'cut short or damaged'],
      [unread.filter((file) => !isCut(file)), 'no log that Caudal can read'],
    ] as const)
      if (files.length > 0)
        builder.warn(`Left out of "${source}", as ${why}: ${listed(files.map(({ name }) => name))}.`)
  }
}

/**
 * `isOneOfSeveral`: the user named other sources too. Each is then one node, where the files of a folder or an archive
 * that is given alone are a node each.
 */
export async function readFilesOf(source: Source, builder: Builder, isOneOfSeveral: boolean): Promise<void> {
  const node = isOneOfSeveral ? { name: source.name } : undefined
  const outcome = new Outcome()
  let surveyed: Awaited<ReturnType<typeof survey>> | undefined
  let index = 0
  for await (const file of plainFilesOf(source, (archive) => (outcome.damaged ??= archive))) {
    const { name, size } = file
    if (!file.isMember) {
      builder.nextFile(name, node)
      await readSource(file, builder)
      if (builder.line === 0 && isOneOfSeveral) builder.warn(`"${name}" is empty.`)
      return
    }
    if (outcome.read.length > 0 && !builder.wantsAnotherFile) break
    // A pipe cannot be read twice, so there the first log decides.
    surveyed ??= source.once ? { findings: [] } : await survey(source, builder.settings)
    const finding = surveyed.findings.at(index++) ?? (await examine(file, builder.settings))
    if (finding.is === 'no log') outcome.unread.push({ name, size, refusal: finding.refusal })
    if (finding.is !== 'log') continue
    if (finding.kind !== (surveyed.kind ??= finding.kind)) outcome.otherLogs.push(name)
    else {
      outcome.read.push(name)
      builder.nextFile(name, node)
      await readSource(file, builder)
    }
  }
  outcome.report(source.name, builder)
}

/** Opens each command's --help with examples and the flags that most runs need. */
import { Help, type Command } from 'commander'
import { quickHelp, type QuickHelp } from './quick-help'

const commonHeading = 'Common options:'

/** Common wherever a command has them. */
const commonEverywhere = ['--project', '--pdf', '--details', '--json']

function openWith(command: Command, { examples, flags = [] }: QuickHelp): void {
  const common = [...flags, ...commonEverywhere].flatMap(
    (flag) => command.options.find(({ long }) => long === flag) ?? [],
  )
  for (const option of common) option.helpGroup(commonHeading)
  command.configureHelp({
    groupItems(this: Help, all, visible, headingOf) {
      const first = (items: typeof all): typeof all => [
        ...new Set([...common.flatMap((option) => items.filter((item) => item === option)), ...items]),
      ]
      return Help.prototype.groupItems.call(this, first(all), first(visible), headingOf as never) as never
    },
    formatHelp(self, helper) {
      const [usage, description, ...rest] = Help.prototype.formatHelp.call(helper, self, helper).split('\n\n')
      const lines = [examples.length > 1 ? 'Examples:' : 'Example:', ...examples.map((line) => `  caudal ${line}`)]
      return [usage, description, lines.join('\n'), ...rest].join('\n\n')
    },
  })
}

/** Call it once every command has been added. `path` is the words of the command after "caudal". */
export function addQuickHelp(command: Command, path: string[] = []): void {
  const help = quickHelp[path.join(' ')]
  if (help) openWith(command, help)
  for (const each of command.commands) addQuickHelp(each, [...path, each.name()])
}

/** Flags that have a plainer name than they were released with. The help shows the new name, and both work. */
import { Option, type Command } from 'commander'

/** The released name of each renamed flag. */
const releasedNames: Record<string, string> = {
  '--workers': '--servers',
  '--queue-limit': '--room',
  '--utilization': '--load',
  '--distribution': '--law',
  '--timestamp': '--stamp',
}

/**
 * Adds `option`, and a hidden copy of it under its released name. Both store their value under the released name,
 * which is also the key in the study's settings. Commander finds conflicts, defaults and implied values by that key,
 * so they hold for either spelling.
 */
export function addRenamedOption(
  command: Command,
  option: Option,
  released = releasedNames[`--${option.name()}`],
): Command {
  const key = new Option(released).attributeName()
  option.attributeName = () => key
  const flags = option.flags.replace(`--${option.name()}`, released)
  const alias = Object.assign(new Option(flags), option, { flags, long: released })
  return command.addOption(option).addOption(alias.hideHelp())
}

import { Command, CommanderError } from 'commander'
import { sentenceFor } from '@shared/refusal'
import { version } from '@shared/version'
import { addCommands } from './commands'
import { exitCodes } from './exit-codes'
import { addQuickHelp } from './help'
import { watchStandardOutput } from './standard-output'

const program = new Command('caudal')
  .description(
    'Shows the latency in a request log, learns the server behind it, and predicts its headroom. Works offline.',
  )
  .version(version)
  .enablePositionalOptions()
  .exitOverride()
  .configureOutput({
    outputError: (text, write) =>
      write(
        `${text
          .replace(/^error: (.)/, (_, first: string) => first.toUpperCase())
          .replace(/\s+/g, ' ')
          .replace(/[. ]+$/, '')}; see --help.\n`,
      ),
  })

addCommands(program)
addQuickHelp(program)

watchStandardOutput()

// Under Electron's own Node, commander would take the script's path for the first argument.
program.parseAsync(process.argv, { from: 'node' }).catch((error: unknown) => {
  if (!(error instanceof CommanderError)) console.error(sentenceFor(error))
  process.exitCode = error instanceof CommanderError ? error.exitCode : exitCodes.refused
})

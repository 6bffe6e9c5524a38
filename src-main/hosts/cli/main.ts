import { Command, CommanderError } from 'commander'
import { sentenceFor } from '@shared/refusal'
import { version } from '@shared/version'
import { addCommands } from './commands'
import { exitCodes } from './exit-codes'
import { watchStandardOutput } from './standard-output'

const program = new Command('caudal')
  .description('Turns a request log into queueing models, and checks each against a replay of the log. Works offline.')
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
  .addHelpText(
    'after',
    '\nA first run:\n  caudal sample sample.log\n  caudal analyze sample.log --project sample.caudal --pdf sample.pdf\n  caudal sample.caudal',
  )

addCommands(program)

watchStandardOutput()

program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) console.error(sentenceFor(error))
  process.exitCode = error instanceof CommanderError ? error.exitCode : exitCodes.refused
})

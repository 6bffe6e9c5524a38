/** The traces on which Calibrated must keep its bounds, by their place in the data folder. */
export const heldTraces = {
  'BC-pAug89': 'traces/BC-pAug89.iat.txt.gz',
  azure: 'logs/azure-llm-2023-conv.csv.gz',
  elb: 'logs/aws-elb-2018.log.gz',
  nasa: 'logs/nasa-aug95-first20k.log.gz',
  wordpress: 'logs/wordpress-2016-combined.log.gz',
}

export const otherTraces = {
  jmeter: 'logs/jmeter-250rps.jtl.gz',
  mooncake: 'logs/mooncake-conversation.jsonl.gz',
  worldcup: 'logs/worldcup98-day6-sample.csv.gz',
}

/** The traces that are logs, whose requests have a size or tokens. */
export const sizedLogs = Object.fromEntries(
  Object.entries({ ...heldTraces, ...otherTraces }).filter(([, file]) => file.startsWith('logs/')),
)

/** These logs have no sizes: a request's work is the tokens that it generates. */
const tokenColumns = { azure: 'GeneratedTokens', mooncake: 'output_length' }
/** By size is the default only for a log without durations, so it is spelt out. */
export const ownService = (name) => [
  '--service',
  name in tokenColumns ? `proportional:${tokenColumns[name]}` : '1ms + 100ns*size',
]

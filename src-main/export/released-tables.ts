/**
 * The header rows of the CSV tables that the first release exported. It kept no record of what it wrote, so these are
 * the only way to tell its files. The list is complete and never changes.
 */

/** How each header row begins. Where a user's own table could begin so, the first cell below it is included. */
const headers = [
  /^Quantity,Value,Value unit(,95% interval)?\r/,
  /^Quantity,Value\r\nCorrelation of neighbouring gaps,/,
  /^Quantity,(Gaps|Sizes|Durations|Replay|Pareto ON\/OFF|[^,]*\/1),\1 unit[,\r]/,
  /^(Class|Node),Requests,Share \(fraction\)\r/,
  /^Class,Requests,Mean response \(s\),95% interval,/,
  /^Class,Requests \(fraction\),Work \(fraction\),/,
  /^Class,Policy,Mean response \(s\),/,
  /^Policy,Mean response \(s\),95% interval,/,
  /^Load \(fraction\),(Replay \(s\),|Service \(s\),Chance \(s\),)/,
  /^Time \(s\),Mean requests(,95th percentile,Refused \(fraction\))?\r/,
  /^(Time \(s\),Chance of longer|Requests,Chance of more)\r/,
  /^From( \(.+\))?,Length \(s\),Requests,Rate \(1\/s\),"As a --window/,
  /^From,Method,Highest mean queue,/,
  /^From,to 1 \(fraction\),/,
  /^State,Rate \(1\/s\),Share of time \(fraction\),/,
  /^File,Line,Reason\r/,
  /^Busiest node \(fraction\),Mean \(s\),/,
  /^Node,Requests \(fraction\),Load \(fraction\),/,
  /^Model,Phases,Log-likelihood a gap,/,
  /^Growth,Load \(fraction\),Requests \(1\/s\),Times today's/,
  /^Setup,Servers,Speed,(Room,)?Load \(fraction\),/,
  /^Term,One request,"?Batches of /,
]

/** In a file of several tables, a line with the table's title comes before the header row. */
export function isReleasedTable(opening: string): boolean {
  if (/(?<!\r)\n/.test(opening)) return false
  const afterTitle = opening.replace(/^("[^"]*"|[^,\r]*)\r\n/, '')
  return headers.some((header) => header.test(opening) || header.test(afterTitle))
}

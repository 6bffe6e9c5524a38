/** The terms that the window explains where they appear. */
export interface Term {
  name: string
  /** Finds it in a sentence. */
  pattern: RegExp
  meaning: string
}

const term = (name: string, pattern: RegExp, meaning: string): Term => ({ name, pattern, meaning })

export const glossary: readonly Term[] = [
  term(
    'AIC, BIC',
    /\b[AB]IC\b/,
    'The log-likelihood with a charge for each parameter. Among models of one trace, lower is better.',
  ),
  term(
    'Aggregation',
    /\baggregation\b/i,
    'Sorting interarrival times of about the same length into one bin, in their original order, so that a fit to millions of interarrival times takes seconds.',
  ),
  term(
    'Autocorrelation',
    /\bautocorrelations?\b/i,
    'How much an interarrival time resembles the one some requests later. Above zero, short interarrival times come in runs, and queues grow longer than an average would suggest.',
  ),
  term(
    'Calibrated',
    /\bCalibrated\b/,
    'A traffic model tuned so that its queue behaves as replay does, rather than to make the single interarrival times likely.',
  ),
  term(
    'Caudal characteristic',
    /\bcaudal characteristic\b/i,
    'The factor by which a long queue becomes rarer with each further request in it. Near 1, long queues are common.',
  ),
  term(
    'Confidence interval',
    /\bconfidence intervals?\b/i,
    'The range in which the true value is likely to lie, given the chance in a simulation.',
  ),
  term(
    'Control state',
    /\bcontrol[- ]states?\b/i,
    'A level of traffic, such as quiet or busy, that lasts for a while. The levels are found from the counts of requests in equal slots of time.',
  ),
  term(
    'Converged',
    /\bconverged?\b/i,
    'A fit has converged when further steps no longer improve it. One that has not is still a valid model, but more iterations may give a better one.',
  ),
  term(
    'Coxian',
    /\bCox(?:ian\b|\(\d+\))/,
    'A phase-type distribution whose stages follow in a row, with a chance to finish after each.',
  ),
  term(
    'Diffusion',
    /\bdiffusion\b/i,
    'An approximation that treats the queue as a continuous quantity with a drift and random noise. It is quick for any number of workers.',
  ),
  term(
    'EM',
    /\bEM\b/,
    'Expectation-maximisation: the fitting method. Each step makes the trace at least as likely under the model as the step before.',
  ),
  term(
    'ErHMM',
    /\bErHMM(?:\(\d+\))?/,
    'A traffic model that switches between kinds of interarrival time, each more regular than chance, and remembers the last kind. It is quick to fit.',
  ),
  term('FCFS', /\bFCFS\b/, 'First come, first served: requests are taken in their order of arrival.'),
  term(
    'Heavy tail',
    /\bheavy[- ]tail(?:s|ed)?\b/i,
    'Very large values are rare, but common enough to drive the average. Means then settle slowly, or never.',
  ),
  term(
    'Heavy traffic',
    /\b[Hh]eavy[- ]traffic\b/,
    'An approximation of the wait that improves as the utilisation nears 100%. It counts the correlation among interarrival times and service times.',
  ),
  term(
    'Hurst parameter',
    /\bHurst(?: parameter| exponent)?\b/,
    'How far bursts persist over long times: 0.5 for traffic without memory, towards 1 when there are bursts at every time scale.',
  ),
  term(
    'Hyperexponential',
    /\b(?:[Hh]yperexponential\b|Hr\(\d+\))/,
    'A mix of exponential times, some short and some long.',
  ),
  term(
    'Hyper-Erlang',
    /\b(?:[Hh]yper-Erlang\b|HErlang\(\d+\))/,
    'A mix of times that each cluster round their own mean. It can follow a distribution with several peaks.',
  ),
  term('In flight', /\bin flight\b/i, 'Arrived and not yet answered, whether waiting or being served.'),
  term(
    'Index of dispersion',
    /\bindex of dispersion\b/i,
    'The variance of the number of requests in an interval over its mean. It is 1 for Poisson traffic, and grows with burstiness.',
  ),
  term(
    'Interarrival time',
    /\binterarrival times?\b/i,
    'The time from the arrival of one request to that of the next.',
  ),
  term(
    'Kingman',
    /\bKingman\b/,
    'The common rule of thumb for the mean wait. It counts how much interarrival times and service times vary, but not that they come in runs.',
  ),
  term(
    'Knee',
    /\bknee\b/i,
    'The traffic past which latency climbs steeply. On a learned server, waiting doubles the mean latency there; in a load test, throughput stops growing with the users; on a chart against utilisation, a request takes five times its service time.',
  ),
  term('Latency', /\blatenc(?:y|ies)\b/i, 'The wait in the queue plus the service time. Also called response time.'),
  term(
    'Log-likelihood',
    /\blog-likelihood\b/i,
    'How probable the trace is under the model; higher is better. It judges the interarrival times, not the latency, so trust the comparison with replay first.',
  ),
  term(
    'Long-range dependence',
    /\blong-range dependen(?:ce|t)\b/i,
    'Busy and quiet periods come at every time scale, so averaging over longer times smooths the traffic only slowly.',
  ),
  term(
    'M/M/1',
    /\bM\/M\/1\b/,
    'The textbook queue: Poisson traffic, exponential service times and one worker. Real traffic usually waits longer.',
  ),
  term(
    'MAP',
    /\bMAP(?:\([^)]*\)|s?\b)/,
    'Markovian arrival process: a traffic model that moves between hidden phases, so it can have bursts and lulls. The first number counts its phases or states.',
  ),
  term(
    'MMPP',
    /\bMMPP(?:\([^)]*\)|\b)/,
    'Markov-modulated Poisson process: random traffic whose rate switches between a few levels.',
  ),
  term(
    'N-Burst',
    /\bN-Burst\b/,
    'Traffic from N sources that each switch on and off, with bursts of heavy-tailed length.',
  ),
  term(
    'Pareto',
    /\bPareto\b/,
    'The simplest heavy-tailed distribution: the chance of a larger value falls as a power of the value.',
  ),
  term(
    'Percentile',
    /\b(?:p(?:50|95|99\.9|999|99)|percentiles?)\b/,
    'p99, the 99th percentile, is the time within which 99 of 100 requests finish; likewise p50, p95 and p99.9.',
  ),
  term(
    'Phase',
    /\bphases\b/i,
    'The hidden states of a model. More phases can follow more detail, and take longer to fit and solve.',
  ),
  term(
    'Phase-type',
    /\b(?:[Pp]hase-type\b|PH\(\d+\))/,
    'A time built from exponential stages. It can take almost any shape, but as a traffic model it forgets the order of the interarrival times, and so misses bursts.',
  ),
  term(
    'Poisson',
    /\bPoisson\b/,
    'Traffic at a steady rate, each request independent of the others. Textbook formulas assume it; it has no bursts.',
  ),
  term(
    'Practical range',
    /\bpractical range\b/i,
    'The utilisations at which anyone would run the server. Beyond them, latency depends mostly on how long the trace happens to be.',
  ),
  term(
    'Preemption',
    /\bpre-?empt\w+/i,
    'A more urgent request interrupts the one being served, which later goes on where it stopped.',
  ),
  term(
    'Processor sharing',
    /\b[Pp]rocessor sharing\b/,
    'All requests are served at once, each with an equal share of the server, much as threads share a CPU.',
  ),
  term(
    'Queue limit',
    /\bqueue limit\b/i,
    'How many requests can wait for a worker, as in an accept backlog. One that finds the queue full is rejected.',
  ),
  term(
    'Queue notation',
    /\b(?:MAP|Trace|GI?|M|PH)\/(?:PH|M|ME|G)\/\w+(?:\/\w+)?/,
    'Arrivals / service times / workers / max requests in the system. M is pure chance, G any distribution, PH a phase-type one, and MAP a traffic model with bursts.',
  ),
  term(
    'Rejected',
    /\breject(?:ed|ion rate)\b/i,
    'Turned away because the queue was full. The rejection rate is the share of all requests that are.',
  ),
  term(
    'Replay',
    /\breplay\b/i,
    'The requests of your log run through a simulated server, one by one and in their real order. It assumes no traffic model, so models are judged against it.',
  ),

  term(
    'SCV',
    /\b(?:SCV|squared coefficient of variation)\b/,
    'The variance over the squared mean: 0 for clockwork, 1 for pure chance, and more for bursty interarrival times or uneven work.',
  ),
  term('Seed', /\bseed\b/i, 'The start of the random numbers. The same input, settings and seed give the same result.'),
  term('Service time', /\bservice times?\b/i, 'How long a request occupies a worker, without any waiting.'),
  term(
    'SRPT',
    /\bSRPT\b/,
    'Shortest remaining processing time first. With one worker no order gives a lower mean latency, but it needs the size of each request in advance.',
  ),
  term(
    'Stationary',
    /\bstationary\b/i,
    'Of traffic: keeping the same level and character throughout, apart from its bursts. The models assume it.',
  ),
  term(
    'Tail index',
    /\btail index\b/i,
    'How fast very large values become rare; lower is heavier. Below 2 the variance is infinite, and below 1 the mean.',
  ),
  term(
    'Think time',
    /\bthink time\b/i,
    "In a load test, the pause between an answer and the same user's next request.",
  ),
  term('Throughput', /\bthroughput\b/i, 'The requests a second that the server finishes.'),
  term(
    'Trace',
    /\btrace\b/i,
    'What Caudal keeps of a log: times, sizes, durations and class labels. Never an address, URL or user name.',
  ),
  term(
    'Utilisation',
    /\butili[sz]ations?\b/i,
    'The share of time that the workers are busy: requests a second times the mean service time, over the number of workers. From 100% on, the queue grows without end or requests are rejected.',
  ),
  term(
    'Window',
    /\bwindow\b/i,
    'The time range of the trace that a study uses. To choose another, open the trace and drag over its rate.',
  ),
  term(
    'Worker',
    /\bworkers?\b/i,
    'What serves one request at a time: a thread of a pool, a process or a connection. Their number is the max concurrency.',
  ),
]

export interface Piece {
  text: string
  term?: Term
}

/** Cuts a text at the first mention of each term that the text `before` it has not mentioned. */
export function withTerms(text: string, before = ''): Piece[] {
  const mentions = glossary
    .flatMap((term) => {
      const match = term.pattern.test(before) ? null : term.pattern.exec(text)
      return match ? [{ term, from: match.index, to: match.index + match[0].length }] : []
    })
    .sort((a, b) => a.from - b.from || b.to - a.to)
  const pieces: Piece[] = []
  let at = 0
  for (const { term, from, to } of mentions) {
    if (from < at) continue
    pieces.push({ text: text.slice(at, from) }, { text: text.slice(from, to), term })
    at = to
  }
  return [...pieces, { text: text.slice(at) }].filter((piece) => piece.text !== '')
}

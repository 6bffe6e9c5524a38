/** The pool of engine processes. They start on demand; cancelling or a crash costs one process and one task. */
import { availableParallelism } from 'node:os'
import type { OnProgress } from '@shared/progress'
import { Cancelled, Refusal, sentenceFor } from '@shared/refusal'
import type { EnginePort, FromEngine, SpawnEngine, TaskMessage, ToEngine, TraceRequest } from './port'
import { tracesIn, type TraceKey } from './references'
import type { TaskInput, TaskName, TaskOutput } from './tasks'

/** Answers an engine's request to read or write a trace. */
export type TraceAccess = (request: TraceRequest) => Promise<unknown>

interface Ticket extends TaskMessage {
  /** Also tells which job the task belongs to. */
  signal: AbortSignal
  report?: OnProgress
  access?: TraceAccess
  /** Traces that were forgotten while the task ran. The engine drops them just after it has reported. */
  forgotten: TraceKey[]
  resolve(output: unknown): void
  reject(error: Error): void
}

interface Engine {
  port: EnginePort
  ticket: Ticket | null
  /** The traces in its cache, as of its last task. */
  cached: Set<TraceKey>
  bloated: boolean
  idleTimer?: NodeJS.Timeout
}

/** A job with nothing running may start this many processes beyond the pool's size, so previews never wait on a fit. */
const spareEngines = 2

/** An idle process holds the memory of its largest task, so it is ended after this many milliseconds. */
const idleTimeout = 120_000

function defaultPoolSize(): number {
  const chosen = Number(process.env.CAUDAL_PROCESSES)
  return Number.isInteger(chosen) && chosen >= 1 ? Math.min(chosen, 64) : Math.min(availableParallelism(), 8)
}

export class Pool {
  private readonly engines = new Set<Engine>()
  private readonly watched = new WeakSet<AbortSignal>()
  private waiting: Ticket[] = []

  constructor(
    private readonly spawn: SpawnEngine,
    readonly size = defaultPoolSize(),
  ) {}

  run<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
    signal: AbortSignal,
    report?: OnProgress,
    access?: TraceAccess,
  ): Promise<TaskOutput<Name>> {
    if (signal.aborted) return Promise.reject(new Cancelled())
    if (!this.watched.has(signal)) {
      this.watched.add(signal)
      signal.addEventListener('abort', () => this.cancel((ticket) => ticket.signal === signal), { once: true })
    }
    return new Promise((resolve, reject) => {
      this.waiting.push({
        task,
        input,
        signal,
        report,
        access,
        forgotten: [],
        resolve: (output) => resolve(output as TaskOutput<Name>),
        reject,
      })
      this.dispatch()
    })
  }

  /** Starts engines until there are `count`, so that they load while an earlier task runs. */
  warmUp(count: number): void {
    while (this.engines.size < Math.min(count, this.size)) this.rest(this.start())
  }

  /** Removes a trace from every engine's cache. */
  forget(key: TraceKey): void {
    for (const engine of this.engines) {
      // A busy engine may have cached the trace since it last reported.
      if (engine.cached.delete(key) || engine.ticket) this.send(engine, { forget: key })
      if (engine.ticket) engine.ticket.forgotten.push(key)
      this.retireIfBloated(engine)
    }
  }

  close(): void {
    this.cancel(() => true)
    for (const engine of this.engines) this.retire(engine, new Cancelled())
  }

  private cancel(chosen: (ticket: Ticket) => boolean): void {
    for (const ticket of this.waiting.filter(chosen)) ticket.reject(new Cancelled())
    this.waiting = this.waiting.filter((ticket) => !chosen(ticket))
    for (const engine of this.engines) if (engine.ticket && chosen(engine.ticket)) this.retire(engine, new Cancelled())
    this.dispatch()
  }

  private dispatch(): void {
    for (;;) {
      const running = [...this.engines].flatMap(({ ticket }) => (ticket ? [ticket.signal] : []))
      const starved =
        running.length < this.size + spareEngines
          ? this.waiting.find(({ signal }) => !running.includes(signal))
          : undefined
      const ticket = starved ?? (running.length < this.size ? this.waiting[0] : undefined)
      if (!ticket) return
      this.waiting.splice(this.waiting.indexOf(ticket), 1)
      const engine = this.idleEngineFor(ticket) ?? this.start()
      engine.ticket = ticket
      clearTimeout(engine.idleTimer)
      this.send(engine, { task: ticket.task, input: ticket.input })
    }
  }

  /** Prefers an engine that caches the task's traces, and then one that caches least, which leaves the others free. */
  private idleEngineFor({ input }: Ticket): Engine | undefined {
    const needed = [...tracesIn(input)]
    const missing = ({ cached }: Engine): number => needed.filter((key) => !cached.has(key)).length
    const idle = [...this.engines].filter(({ ticket }) => !ticket)
    return idle.sort((a, b) => missing(a) - missing(b) || a.cached.size - b.cached.size)[0]
  }

  private send(engine: Engine, message: ToEngine): void {
    try {
      engine.port.send(message)
    } catch (error) {
      // There may be no memory for a copy of the message.
      this.retire(engine, new Refusal(sentenceFor(error)))
    }
  }

  private start(): Engine {
    const engine: Engine = {
      ticket: null,
      cached: new Set(),
      bloated: false,
      port: this.spawn({
        message: (reply) => this.receive(engine, reply),
        exit: () => {
          this.retire(
            engine,
            new Refusal(
              'The engine process stopped unexpectedly, most likely for lack of memory; run the job again, with a shorter window or a smaller model if it recurs.',
            ),
          )
          this.dispatch()
        },
      }),
    }
    this.engines.add(engine)
    return engine
  }

  private receive(engine: Engine, message: FromEngine): void {
    const { ticket } = engine
    if (!ticket) return
    if ('progress' in message) return ticket.report?.(message.progress)
    if ('request' in message) return void this.respond(engine, ticket, message.request)
    engine.ticket = null
    engine.cached = new Set(message.cached?.filter((key) => !ticket.forgotten.includes(key)))
    engine.bloated = message.bloated ?? false
    this.rest(engine)
    if ('error' in message) ticket.reject(new Refusal(message.error))
    else ticket.resolve(message.output)
    this.retireIfBloated(engine)
    this.dispatch()
  }

  private async respond(engine: Engine, ticket: Ticket, request: TraceRequest): Promise<void> {
    const answer = ticket.access?.(request) ?? Promise.reject(new Error('the task was given no access to traces'))
    const outcome = await answer.then(
      (value) => ({ value }),
      (error: unknown) => ({ error: sentenceFor(error) }),
    )
    if (!this.engines.has(engine)) return
    this.send(engine, { response: { id: request.id, ...outcome } })
    this.dispatch()
  }

  private rest(engine: Engine): void {
    engine.idleTimer = setTimeout(() => this.retireUnlessSoleHolder(engine), idleTimeout).unref()
  }

  /** Ending a process is the surest way to get its memory back, but one that caches a trace is worth its size. */
  private retireIfBloated(engine: Engine): void {
    if (!engine.ticket && engine.bloated && engine.cached.size === 0) this.retire(engine, new Cancelled())
  }

  /** The last engine that caches a trace stays, so that the next study of that trace need not load it. */
  private retireUnlessSoleHolder(engine: Engine): void {
    const others = [...this.engines].filter((other) => other !== engine)
    const isCachedElsewhere = (key: TraceKey): boolean => others.some(({ cached }) => cached.has(key))
    if ([...engine.cached].every(isCachedElsewhere)) this.retire(engine, new Cancelled())
    else engine.idleTimer?.refresh()
  }

  private retire(engine: Engine, reason: Error): void {
    if (!this.engines.delete(engine)) return
    clearTimeout(engine.idleTimer)
    engine.port.kill()
    engine.ticket?.reject(reason)
    engine.ticket = null
  }
}

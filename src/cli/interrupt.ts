import {TagsBotError} from '../errors.js'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const

/** Runs a job with a signal that Ctrl-C aborts, so that it can stop at a safe point. A second Ctrl-C ends it at once. */
export async function interruptible<Result>(job: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController()
  const interrupt = (name: NodeJS.Signals): void => {
    if (controller.signal.aborted) process.kill(process.pid, 'SIGKILL')
    controller.abort(new TagsBotError('INTERRUPTED', `Interrupted by ${name}.`))
  }
  for (const name of SIGNALS) process.on(name, interrupt)
  try {
    return await job(controller.signal)
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt)
  }
}

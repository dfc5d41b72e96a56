import type {Fields} from './record.js'

/** A refusal by the storage server. `body` is what the client gets. */
export class Fault extends Error {
  constructor(readonly body: Fields & {error: string; message?: string}) {
    super(JSON.stringify(body))
  }
}

export function badData(message: string, details?: Fields): Fault {
  return new Fault({error: 'bad_data', message, ...details})
}

/** An exception that the real server does not foresee, and passes on in Python's words. */
export function internalError(message: string): Fault {
  return new Fault({error: 'internal_error', message})
}

import {appendFileSync} from 'node:fs'
import {Writable} from 'node:stream'

import winston from 'winston'

import {printable} from './text.js'

/** What the stages need of a log. A winston logger is one. */
export interface Log {
  /** Goes to the log file alone. */
  debug(message: string, details?: object): void
  info(message: string, details?: object): void
  warn(message: string, details?: object): void
}

export interface Logger extends Log {
  /** From now on, also appends each entry to this file as a line of JSON. */
  alsoTo(file: string): void
}

function fileTransport(file: string): winston.transport {
  // winston's own file transport loses its last lines at exit, and crashes the process on a full disk.
  const stream = new Writable({
    write(line: Buffer, _encoding, done): void {
      try {
        appendFileSync(file, line)
      } catch {
        // The stage meets the same fault in its own files, and reports it there.
      }
      done()
    },
  })
  const format = winston.format.combine(winston.format.timestamp(), winston.format.json())
  return new winston.transports.Stream({stream, format, level: 'debug'})
}

export function createLogger(): Logger {
  // On a terminal, a line first wipes the progress bar that it would otherwise run into.
  const wipe = process.stderr.isTTY ? '\r\u001B[K' : ''
  const format = winston.format.printf(
    ({level, message}) => `${wipe}${level === 'warn' ? 'Warning: ' : ''}${printable(String(message))}`,
  )
  const logger = winston.createLogger({
    level: 'debug',
    transports: [new winston.transports.Stream({stream: process.stderr, format, level: 'info'})],
  })
  return {
    debug: (message, details) => logger.log({...details, level: 'debug', message}),
    info: (message, details) => logger.log({...details, level: 'info', message}),
    warn: (message, details) => logger.log({...details, level: 'warn', message}),
    alsoTo: (file) => logger.add(fileTransport(file)),
  }
}

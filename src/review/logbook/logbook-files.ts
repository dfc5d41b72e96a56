import {appendFileSync, closeSync, fdatasyncSync, fstatSync, mkdirSync, openSync, readSync} from 'node:fs'
import {dirname, join, resolve} from 'node:path'

import {codeOf, fileError, messageOf, TagsBotError} from '../../errors.js'
import {parseJson} from '../../input/json/records.js'
import type {Log} from '../../messages/monitor.js'
import {Format} from '../../schemas/format.js'
import type {LogbookEntry} from '../../schemas/generated/logbook.js'
import {type FolderLock, lockFolder} from '../../storage/lock.js'
import type {LogbookStorage} from './logbook.js'

const LOGBOOK_FILE = 'logbook.jsonl'
/** Ends a line that a crash left unfinished. Nobody was told that it was saved, so it is no damage. */
const CUT_SHORT = ' (cut short)'

const logbookFormat = new Format<LogbookEntry>('logbook')

function cannotKeep(path: string, error: unknown): TagsBotError {
  const {code, message} = fileError('write', path, error)
  return new TagsBotError(code, `${message}\nTo keep the verdicts in another folder, add --review-dir DIR.`)
}

export function lockReviewFolder(folder: string): Promise<FolderLock> {
  try {
    mkdirSync(folder, {recursive: true})
  } catch (error) {
    throw cannotKeep(folder, error)
  }
  return lockFolder(folder, 'review')
}

class LogbookFile {
  readonly path: string
  /** The entries that it is known to hold. */
  private readonly ids = new Set<string>()
  private bytesRead = 0
  private linesRead = 0
  /** What must be written before another line can start. */
  private lineEnd = ''

  constructor(folder: string) {
    this.path = join(folder, LOGBOOK_FILE)
  }

  readNew(): LogbookEntry[] {
    const bytes = this.newBytes()
    const lines = bytes.toString().split('\n')
    const last = lines.at(-1)!.trim()
    const isCut = last !== '' && parseJson(last).fault !== undefined
    const entries = lines.slice(0, isCut ? -1 : undefined).flatMap((line, at) => this.entryOf(line.trim(), at))
    this.lineEnd = last && `${isCut ? CUT_SHORT : ''}\n`
    this.bytesRead += bytes.lastIndexOf('\n') + 1
    this.linesRead += lines.length - 1
    for (const {id} of entries) this.ids.add(id)
    return entries
  }

  /** Adds those that it lacks, in one write, so that other processes can add theirs at the same time. */
  add(entries: readonly LogbookEntry[]): void {
    const lacking = entries.filter(({id}) => !this.ids.has(id))
    if (lacking.length === 0) return
    try {
      mkdirSync(dirname(this.path), {recursive: true})
      const file = openSync(this.path, 'a')
      try {
        appendFileSync(file, this.lineEnd + lacking.map((entry) => `${JSON.stringify(entry)}\n`).join(''))
        fdatasyncSync(file)
      } finally {
        closeSync(file)
      }
    } catch (error) {
      throw fileError('write', this.path, error)
    }
    this.lineEnd = ''
    for (const {id} of lacking) this.ids.add(id)
  }

  private entryOf(line: string, at: number): LogbookEntry[] {
    if (!line || line.endsWith(CUT_SHORT)) return []
    const place = `${this.path}, line ${this.linesRead + at + 1}`
    const parsed = parseJson(line)
    if (parsed.fault === undefined) return [logbookFormat.check(parsed.value, place)]
    const fix = 'Delete that line. If another copy of the logbook has it, it will come back.'
    throw new TagsBotError('DAMAGED_LOGBOOK', `${place}: it is ${parsed.fault}. ${fix}`)
  }

  private newBytes(): Buffer {
    let file
    try {
      file = openSync(this.path, 'r')
      const bytes = Buffer.alloc(Math.max(0, fstatSync(file).size - this.bytesRead))
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, this.bytesRead))
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return Buffer.alloc(0)
      throw fileError('read', this.path, error)
    } finally {
      if (file !== undefined) closeSync(file)
    }
  }
}

export interface LogbookPlaces {
  /** Nothing counts as saved unless it is here. */
  main?: string
  /** Kept up where that can be done. */
  copies: readonly string[]
  readOnly: readonly string[]
}

/** The logbook in several folders. It is the sum of them all, and each that is written to is made whole. */
export class LogbookFiles implements LogbookStorage {
  private readonly files = new Map<string, LogbookFile>()
  private readonly main: LogbookFile | undefined
  private readonly copies: Set<LogbookFile>

  constructor(
    {main, copies, readOnly}: LogbookPlaces,
    private readonly log: Log,
  ) {
    this.main = main === undefined ? undefined : this.fileIn(main)
    this.copies = new Set(copies.map((folder) => this.fileIn(folder)))
    for (const folder of readOnly) this.fileIn(folder)
  }

  get path(): string {
    return (this.main ?? [...this.files.values()][0]!).path
  }

  readNew(): LogbookEntry[] {
    return [...this.files.values()].flatMap((file) => file.readNew())
  }

  save(entries: readonly LogbookEntry[]): void {
    try {
      this.main?.add(entries)
    } catch (error) {
      throw cannotKeep(this.path, error)
    }
    for (const copy of this.copies) {
      try {
        copy.add(entries)
      } catch (error) {
        this.log.warn(`${messageOf(error)} A later review may not know of these verdicts.`)
        this.copies.delete(copy)
      }
    }
  }

  private fileIn(folder: string): LogbookFile {
    const key = resolve(folder)
    if (!this.files.has(key)) this.files.set(key, new LogbookFile(folder))
    return this.files.get(key)!
  }
}

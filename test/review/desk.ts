import {readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {parse} from 'csv-parse/sync'
import {stringify} from 'csv-stringify/sync'

import {approve} from '../../dist/approve/approve.js'
import {Vocabulary} from '../../dist/kit/vocabulary.js'
import {reviewInFiles} from '../../dist/review/review-in-files.js'
import {jsonLines, proposalsIn, scratchFile, scratchFolder} from '../support/files.js'
import {UNWATCHED} from '../support/monitor.js'
import {colorsPack} from '../support/packs.js'
import {runColors} from '../support/run.js'
import {work} from '../support/works.js'

export const RULES = [
  {id: 'red', tag: 'red', match: {part: ['red']}},
  {id: 'green', tag: 'green', match: {part: ['green']}},
  {id: 'blue', tag: 'blue', match: {part: ['blue']}},
]

export const numberOf = (row) => Number(/\d+/.exec(row.work_key)![0])

/** Red has the works 1 to 3,000, green those to 5,000, and blue those to 5,100. Every fifth is a painter's manual. */
export const WORKS = Array.from({length: 5100}, (_, at) =>
  work(at + 1, [at < 3000 ? 'Red' : at < 5000 ? 'Green' : 'Blue', at % 5 === 4 ? 'Painting--Manuals' : 'Fiction']),
)

export async function runOf(works, rules = RULES, ...args: string[]) {
  const pack = colorsPack({files: {'rules.json': {schema_version: '1.0', rules}}})
  const {out, status, stderr} = await runColors(['--file', scratchFile(jsonLines(works), 'works.jsonl'), ...args], {
    pack,
  })
  if (status !== 0) throw new Error(stderr)
  return out
}

export const readRows = (path: string) => parse(readFileSync(path), {columns: true, bom: true})
export const csvOf = (rows, options = {}) => stringify(rows, {header: true, ...options})

/** One user's data folder and sheet, and the commands' logic without a process for each call. */
export class Desk {
  dataFolder = scratchFolder()
  sheet = join(scratchFolder(), 'sheet.csv')
  pinnedSalt: string | undefined = 'test'
  warnings: string[] = []
  /** Every row that `judge` has filled in. */
  judged = []

  constructor(public run: string) {}

  private get settings() {
    const {run, dataFolder, pinnedSalt} = this
    return {paths: [run], minPrecision: 0.95, sample: {}, dataFolder, pinnedSalt, by: 'cataloguer'}
  }

  private get context() {
    this.warnings = []
    const log = {...UNWATCHED.log, warn: (message) => this.warnings.push(message)}
    return {...UNWATCHED, log, vocabulary: new Vocabulary([]), hostVersion: '0.0.0'}
  }

  async review(request = {}) {
    const result = await reviewInFiles({...this.settings, rows: 100, ...request}, this.context)
    return {...result, type: result.types?.[0]}
  }

  async nextRows(request = {}) {
    const {sheet} = await this.review({sheet: this.sheet, ...request})
    return readRows(sheet.path)
  }

  record(rows, request = {}, path = this.sheet) {
    writeFileSync(path, csvOf(rows))
    return this.review({verdicts: [path], ...request})
  }

  /** Fills in sheets until there are no more rows, or the type is at that stage. */
  async judge(verdictOf, {until = '', ...request} = {}) {
    for (let rows; (rows = await this.nextRows(request)).length > 0;) {
      const filled = rows.map((row) => ({...row, verdict: verdictOf(row)}))
      this.judged.push(...filled)
      if ((await this.record(filled, request)).type?.stage === (until || null)) break
    }
    return (await this.review(request)).type
  }

  async approve(request = {}) {
    const result = await approve({...this.settings, out: join(scratchFolder(), 'approved'), ...request}, this.context)
    return {...result, works: result.out ? proposalsIn(result.out).map(({work}) => work.work_key) : []}
  }
}

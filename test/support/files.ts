import {existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync} from 'node:fs'
import {tmpdir} from 'node:os'
import {dirname, join} from 'node:path'
import {fileURLToPath} from 'node:url'
import {gunzipSync} from 'node:zlib'

import {afterAll, describe} from '@jest/globals'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

/** Sample data that is too large to commit. */
export const SAMPLE_DATA = process.env.SAMPLE_DATA ?? join(ROOT, '../shared/data')
export const describeWithSampleData = existsSync(SAMPLE_DATA) ? describe : describe.skip

const scratchRoot = mkdtempSync(join(tmpdir(), 'tags-bot-test-'))
afterAll(() => rmSync(scratchRoot, {recursive: true, force: true}))

/** A new folder with these files in it. What is neither text nor bytes is written as JSON. */
export function scratchFolder(files: Record<string, unknown> = {}) {
  const folder = mkdtempSync(join(scratchRoot, 'f-'))
  writeFiles(folder, files)
  return folder
}

export function writeFiles(folder: string, files: Record<string, unknown>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), {recursive: true})
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    )
  }
}

export function scratchFile(content: unknown, name = 'input') {
  return join(scratchFolder({[name]: content}), name)
}

export function jsonLines(records: unknown[]) {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('')
}

export function readJsonFile(...path: string[]) {
  return JSON.parse(readFileSync(join(...path), 'utf8'))
}

export function readJsonLines(...path: string[]) {
  const bytes = readFileSync(join(...path))
  const text = (path.at(-1)!.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString()
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
}

/** A run folder's proposals, read without the product's own reader. */
export function proposalsIn(...folder: string[]) {
  const names = readdirSync(join(...folder)).filter((name) => name.startsWith('proposals-'))
  return names.sort().flatMap((name) => readJsonLines(...folder, name))
}

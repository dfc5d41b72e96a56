import {existsSync} from 'node:fs'
import {delimiter, join} from 'node:path'

import {describe} from '@jest/globals'
import {chromium} from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']
const folders = (process.env.PATH ?? '').split(delimiter)

/** A CHROMIUM_PATH that names no browser fails the tests: it does not skip them. */
const executablePath =
  process.env.CHROMIUM_PATH || NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)

export function describeWithBrowser(title: string, tests: () => void) {
  if (executablePath) return describe(title, tests)
  process.stderr.write(`Skipping "${title}": Chromium is not on PATH. Install it, or set CHROMIUM_PATH.\n`)
  return describe.skip(title, tests)
}

export function launchBrowser() {
  return chromium.launch({executablePath})
}

import {resolve} from 'node:path'

import {UsageError} from '../../errors.js'
import {firstFew} from '../../messages/text.js'
import {digestOf} from '../../sampling/seeded-rank.js'
import type {EntryWith, Logbook} from '../logbook/logbook.js'

/** Names a sheet's path in the logbook, which travels, and so holds no path. */
export function placeOf(path: string): string {
  return digestOf(resolve(path))
}

/** Those of this run that somebody may still be filling in. A sheet that is written over is given up. */
export function sheetsOut(logbook: Logbook, place = ''): EntryWith<'sheet'>[] {
  const returned = new Set(logbook.having('returned').flatMap((entry) => entry.returned))
  const lastInPlace = new Map(logbook.having('sheet').map((entry) => [entry.sheet.place, entry]))
  lastInPlace.delete(place)
  return [...lastInPlace.values()].filter(
    ({run, sheet}) =>
      run === logbook.user.run && !returned.has(sheet.code) && sheet.tags.some((key) => !logbook.verdictOn(key)),
  )
}

/** Frees the rows of sheets that will not come back. One that does come back can still be recorded. */
export function cancelSheets(paths: readonly string[], logbook: Logbook): void {
  const out = sheetsOut(logbook).map(({sheet}) => sheet)
  const codes = paths.flatMap((path) => {
    const named = out.filter(({name}) => name === path.split(/[/\\]/).at(-1))
    if (named.length > 0) return named.map(({code}) => code)
    const names =
      out.length > 0
        ? `These are: ${firstFew(
            out.map(({name}) => name),
            10,
          )}`
        : 'None is.'
    throw new UsageError(`No sheet "${path}" is out. ${names}`)
  })
  if (codes.length > 0) logbook.add({returned: codes})
}

import {appendFileSync, writeFileSync} from 'node:fs'

import {fileError} from '../errors.js'
import type {WriteShape} from '../schemas/generated/write-shape.js'

/** Starts a new file of write shapes, one a line, and gives the function that adds to it. */
export function startPlanFile(path: string): (shapes: WriteShape[]) => void {
  const writing = (write: () => void): void => {
    try {
      write()
    } catch (error) {
      throw fileError('write', path, error)
    }
  }
  writing(() => writeFileSync(path, '', {flag: 'wx'}))
  return (shapes) => writing(() => appendFileSync(path, shapes.map((shape) => `${JSON.stringify(shape)}\n`).join('')))
}

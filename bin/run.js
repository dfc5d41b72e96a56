#!/usr/bin/env node
import {flush, handle, run, settings} from '@oclif/core'

// Packs ship JavaScript. Left on, oclif would look for a TypeScript loader in every linked pack.
settings.enableAutoTranspile = false

try {
  await run(process.argv.slice(2), import.meta.url)
  await flush()
} catch (error) {
  // oclif gives a mistyped command the shell's 127. Here all wrong usage is 2.
  if (error.oclif?.exit === 127) error.oclif.exit = 2
  await handle(error)
}

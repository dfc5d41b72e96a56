#!/usr/bin/env node
import {execute, settings} from '@oclif/core'

// Packs ship JavaScript. Left on, oclif would look for a TypeScript loader in every linked pack.
settings.enableAutoTranspile = false

await execute({dir: import.meta.url})

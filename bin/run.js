#!/usr/bin/env node

// oclif would load all of semver at each start, to check for a far older Node.js than package.json asks for.
process.env.OCLIF_DISABLE_ENGINE_WARNING = 'true'
const {execute, settings} = await import('@oclif/core')

// Packs ship JavaScript. Left on, oclif would look for a TypeScript loader in every linked pack.
settings.enableAutoTranspile = false

await execute({dir: import.meta.url})

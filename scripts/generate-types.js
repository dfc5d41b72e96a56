// Derives TypeScript types from schemas/. With --check it writes nothing, and fails if a committed type is out of date.
import {existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync} from 'node:fs'
import {dirname, join, relative} from 'node:path'

import {compileFromFile} from 'json-schema-to-typescript'
import {format, resolveConfig} from 'prettier'

import {root} from './processes.js'

/**
 * Pack authors need the types of a pack's files, so those go to the SDK.
 * @param {string} name
 * @returns {string}
 */
function targetOf(name) {
  const isForPacks = name.startsWith('pack-')
  return join(root, isForPacks ? `plugins/sdk/generated/${name}.d.ts` : `src/schemas/generated/${name}.ts`)
}

for (const file of readdirSync(join(root, 'schemas')).filter((name) => name.endsWith('.schema.json'))) {
  const target = targetOf(file.replace('.schema.json', ''))
  const compiled = await compileFromFile(join(root, 'schemas', file), {
    cwd: join(root, 'schemas'),
    bannerComment: `// Generated from schemas/${file} by \`npm run generate\`. Edit the schema, not this file.`,
    additionalProperties: false,
    ignoreMinAndMaxItems: true,
    format: false,
    unreachableDefinitions: true,
  })
  const types = await format(compiled, {...(await resolveConfig(target)), filepath: target})
  if (!process.argv.includes('--check')) {
    mkdirSync(dirname(target), {recursive: true})
    writeFileSync(target, types)
  } else if (!existsSync(target) || readFileSync(target, 'utf8') !== types) {
    console.error(`${relative(root, target)} does not match schemas/${file}. Mend it with: npm run generate`)
    process.exitCode = 1
  }
}

// `npm start`: takes the example works from subjects to tags and back, offline, on the sandbox.
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {createInterface} from 'node:readline'

import {root, runOrExit} from './processes.js'

const WORKS = 'examples/works.jsonl'
const folder = join(root, 'demo')

/**
 * Shows a command, and runs it.
 * @param {string} title
 * @param {string} command Its words hold no spaces.
 * @returns {void}
 */
function step(title, command) {
  console.log(`\n== ${title}\n$ tags-bot ${command}`)
  runOrExit(process.execPath, ['bin/run.js', ...command.split(' ')])
}

/**
 * Starts a sandbox that ends with this process.
 * @returns {Promise<string>} Its URL.
 */
async function startSandbox() {
  const sandbox = spawn(process.execPath, ['bin/run.js', 'sandbox', '--seed', WORKS], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  process.on('exit', () => sandbox.kill())
  const lines = createInterface(sandbox.stdout)
  const [url] = await Promise.race([once(lines, 'line'), once(lines, 'close')])
  if (!url) process.exit(1)
  return url
}

rmSync(folder, {recursive: true, force: true})
// The user's own keys, settings, packs and ledger play no part.
for (const name of Object.keys(process.env)) if (/^(OL|TAGS_BOT)_/.test(name)) delete process.env[name]
Object.assign(process.env, {OL_ACCESS_KEY: 'demo', OL_SECRET_KEY: 'demo', TAGS_BOT_DATA_DIR: join(folder, 'data')})

step('Classify the example works', `run --file ${WORKS} --all --run-id demo --out demo/run`)
step('Report on the proposals', 'analyze demo/run --out demo/report')
step('Approve them, here without a review', 'approve demo/run --all --by demo --out demo/approved')

console.log(`\n== Start a local stand-in for Open Library\n$ tags-bot sandbox --seed ${WORKS}`)
const server = `--base-url ${await startSandbox()} --rate 50`
step('See what a pilot would change', `apply demo/approved ${server} --type genres --limit 3`)
step('Add the tags', `apply demo/approved ${server} --write --allow-undeclared --queries examples/queries.json`)
step('Take them off again', `rollback demo/approved ${server} --write`)

console.log(`\nDone, and Open Library was not touched. The report is ${join(folder, 'report', 'report.html')}`)
process.exit(0)

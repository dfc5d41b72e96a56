// `npm start`: classifies the example works offline, and shows the result.
import {rmSync} from 'node:fs'
import {join} from 'node:path'

import {readProposals} from '../dist/index.js'
import {root, runOrExit} from './processes.js'

rmSync(join(root, 'demo'), {recursive: true, force: true})
runOrExit(process.execPath, ['bin/run.js', 'run', '--file', 'examples/works.jsonl', '--all', '--out', 'demo/run'])
for await (const {proposal} of readProposals(join(root, 'demo/run'))) {
  console.log(`${proposal.work.title}: ${Object.values(proposal.proposals).flat().join('; ')}`)
}

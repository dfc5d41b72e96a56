import {TagsBotError} from '../../errors.js'
import {firstFew} from '../../messages/text.js'
import type {Heartbeat} from '../../packs/hangs/heartbeats.js'
import {hungPattern} from '../../packs/hangs/hung-pattern.js'
import type {PackContent} from '../../packs/load/pack-content.js'
import {hangMessage} from './pack-calls.js'

/** For the heartbeat of a worker that stood still for so many seconds. `work` is the key of its work, if that is known. */
export function hangError(
  {pack, match}: Heartbeat,
  packs: readonly PackContent[],
  seconds: number,
  work?: string,
): TagsBotError {
  const inHand = (name: string): string => (work ? `${name} on ${work}` : name)
  if (!match) {
    return new TagsBotError('WORKER_HUNG', hangMessage(inHand(`the pack ${packs[pack!]!.manifest.name}`), seconds))
  }
  const {packs: names, cause} = hungPattern(match, packs, seconds)
  const culprit = names.length > 0 ? `the ${names.length > 1 ? 'packs' : 'pack'} ${firstFew(names, 3)}` : 'the host'
  const fix = names[0]
    ? `Rewrite the pattern, or leave the pack out. For advice, run: tags-bot packs check ${names[0]}`
    : 'Raise --pack-timeout.'
  return new TagsBotError('WORKER_HUNG', `A worker hung in ${inHand(culprit)}: ${cause}.\n${fix}`)
}

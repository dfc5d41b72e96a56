import type {JSX} from 'preact'

import {plural} from '../../../messages/text.js'
import {useSession} from '../state/session.js'
import {Button} from './button.js'
import {DecisionButton} from './decision-button.js'

export function Notices({fault}: {fault?: string}): JSX.Element {
  const session = useSession()
  const {failure, overruled, overview, place} = session
  const queue = overview.queues.find(({id}) => id === place.queue)
  const shortcut = queue?.audit?.shortcut
  const warnings = [...overview.gaps, ...(queue?.warnings ?? [])]
  if (fault) warnings.push('The server of --base-url does not answer, so authors and covers are missing.')
  return (
    <div class="notices" tabIndex={failure || overruled.length + warnings.length > 0 ? 0 : undefined}>
      {failure && (
        <p class="notice wrong" role="alert">
          {failure}
        </p>
      )}
      {overruled.length > 0 && (
        <p class="notice wrong" role="alert">
          <span>
            <b>{plural(overruled.length, 'of your verdicts was', 'of your verdicts were')} not recorded</b>, as a worse
            one was saved meanwhile:{' '}
            {overruled
              .map(({value, title, verdict, by}) => `${value} on “${title}” stays ${verdict} (${by})`)
              .join('; ')}
            .
          </span>
          <Button onPress={() => session.update({overruled: []})}>Understood</Button>
        </p>
      )}
      {warnings.length > 0 && (
        <p class="notice unsure">
          {warnings.join(' ')}
          {/* A warning says what the shortcut names, and what it costs. */}
          {shortcut && (
            <DecisionButton action="drop" subjects={shortcut.drop.map(({kind, name}) => ({kind, name}))}>
              Drop {shortcut.drop.length > 1 ? 'these' : 'it'}
            </DecisionButton>
          )}
        </p>
      )}
    </div>
  )
}

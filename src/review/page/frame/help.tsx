import type {JSX} from 'preact'

import {useSession} from '../state/session.js'

const KEYS = {
  '1…0': 'Mark that row wrong, or take an unsaved mark off',
  Enter: 'Save, with the unmarked rows as right',
  '↑ ↓': 'Move through the list, or scroll one sample',
  'R W U': 'This tag is right, wrong, or you are unsure',
  'M O': 'More about this tag; open the work on Open Library',
  V: 'Switch between the list and one sample',
  '← →': 'Previous and next sample, work, or page of Judged',
  Z: 'Undo the last thing that you did in this tab',
  'E S': 'See what is judged, and change it; search it',
  'D L': 'See the unsaved marks; see what is left out',
  'K J N': 'In the side list: previous, next, next undecided',
  A: 'Add a missing tag to a most-read work. Esc leaves the box',
}
const KEYS_BY_POLICY = {
  audit: {F: 'The verdicts by tag and by kind of work', 'X T': "Drop this sample's rule, or its tag"},
  'by-rule': {'A X C': 'Accept this rule, reject it, or clear that', '/': 'Find a rule'},
}

export function Help(): JSX.Element {
  const {policy} = useSession().overview
  return (
    <>
      <dl>
        {Object.entries({...KEYS, ...KEYS_BY_POLICY[policy]}).map(([keys, meaning]) => (
          <>
            <dt>
              {keys.split(' ').map((key) => (
                <kbd>{key}</kbd>
              ))}
            </dt>
            <dd>{meaning}</dd>
          </>
        ))}
      </dl>
      <p>
        {policy === 'audit' && 'The screen shows a few samples of each rule, and the audit samples all that remains. '}
        The bound is the share of the tags that the verdicts show to be right, at the least. Unsure counts as not right.
      </p>
    </>
  )
}

import type {JSX} from 'preact'

import {plural} from '../../../messages/text.js'
import type {LeftOut} from '../../server/api.js'
import {useSession} from '../state/session.js'
import {Button} from './button.js'
import {sentence} from './wording.js'

function sizeOf({kind, tags}: LeftOut): string {
  return kind === 'rule'
    ? `It proposes ${plural(tags, 'tag')} in all, counting any that other rules also give.`
    : `It is proposed for ${plural(tags, 'work')}.`
}

export function LeftOutTable({items, close}: {items: LeftOut[]; close?: () => void}): JSX.Element {
  const session = useSession()
  const restore = ({kind, name}: LeftOut): void => {
    close?.()
    session.decide({action: 'restore', subjects: [{kind, name}]})
  }
  return (
    <table>
      <caption>Rules and tags that are left out</caption>
      {items.map((item) => (
        <tr key={item.name}>
          <th scope="row" dir="auto">
            {item.name}
          </th>
          <td>
            {sentence(item.reason)} {sizeOf(item)}
          </td>
          <td>
            <Button aria-label={`Restore ${item.name}`} onPress={() => restore(item)}>
              Restore
            </Button>
          </td>
        </tr>
      ))}
    </table>
  )
}

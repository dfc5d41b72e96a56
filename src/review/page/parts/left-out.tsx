import type {JSX} from 'preact'

import {plural} from '../../../messages/text.js'
import type {LeftOut} from '../../server/api.js'
import {useSession} from '../state/session.js'
import {Button} from './button.js'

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
            {plural(item.tags, 'tag')}, {item.reason}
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
